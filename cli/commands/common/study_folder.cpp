#include "cli/commands/common/study_folder.h"

#include <fmt/format.h>

#include <fstream>

#include "base/errors.h"
#include "base/names.h"
#include "cli/host/output_file.h"

namespace pagelab::cli {
namespace {

namespace fs = std::filesystem;

constexpr const char* kManifest = "study.json";

void write_json(const fs::path& path, const Json& json) {
  OutputFile file(path);
  file.write(json_text(json, 1) + "\n");
  file.commit();
}

Json read_stored(const fs::path& path, std::initializer_list<const char*> objects) {
  std::ifstream file(path);
  Json json = Json::parse(file, nullptr, false);
  const auto is_there = [&](const char* field) { return json.contains(field) && json[field].is_object(); };
  if (json.is_object() && json.value("format", Json(1)) != 1) {
    throw InputError(fmt::format("{} is of format {}; this pagelab reads 1, so upgrade it", printable(path.string()),
                                 json["format"].dump()));
  }
  if (json.is_object() && std::ranges::all_of(objects, is_there)) return json;
  throw InputError(
      fmt::format("{} is damaged or cannot be read; remove it, and run the command again", printable(path.string())));
}

/// A stored scenario as this version spells it, with the defaults of any keys that are newer than it.
/// Before os.copy_size existed, a copy cost the same for a page of any size, so such a scenario gets its page size.
Json brought_up_to_date(Json scenario, const fs::path& path) {
  const Json keys = scenario.flatten();
  const auto value = [&](const char* pointer) { return keys.is_object() ? keys.value(pointer, Json()) : Json(); };
  const bool has_costs = value("/os/copy_cost") != exact_duration({}) || value("/disk/model") == "zram";
  if (has_costs && !value("/os/copy_cost").is_null() && value("/os/copy_size").is_null())
    scenario["os"]["copy_size"] = value("/memory/page_size");
  return to_json(resolve(parse_settings(json_text(scenario), printable(path.string()))));
}

}  // namespace

bool StudyFolder::is_of_first_release(const std::string& path) {
  std::ifstream file(fs::path(path) / kManifest);
  const Json manifest = Json::parse(file, nullptr, false);
  if (!manifest.is_object()) return false;
  return pagelab::is_of_first_release(manifest.value("scenario", Json()));
}

StudyFolder::StudyFolder(const std::string& path, Study& study) : path_(path), study_(study) {
  const StudyPlan& plan = study.plan();
  Json vary = Json::array();
  for (const Axis& axis : plan.axes) vary.push_back({{"key", axis.key}, {"values", axis.values}});
  // A run that has an outcome by now was refused, and has no scenario. The first of the others stands for the study.
  std::size_t first_valid = 0;
  while (study.outcome(first_valid)) ++first_valid;
  claim({{"format", 1},
         {"plan", {{"vary", vary}, {"processes", plan.degrees}, {"repeat", plan.repeats}}},
         {"scenario", study.identity(first_valid)}});
  for (std::size_t run = 0; run < study.runs(); ++run) restore(run);
}

void StudyFolder::claim(const Json& manifest) const {
  std::error_code error;
  fs::create_directories(path_, error);
  if (!fs::is_directory(path_))
    throw InputError(fmt::format("--out: cannot make the folder {}: {}", quote(path_.string()), error.message()));
  // Listed first, as another shard may write the manifest and then a run at any moment.
  const auto is_visible = [](const fs::directory_entry& entry) {
    return !entry.path().filename().string().starts_with('.');
  };
  const bool has_files = std::any_of(fs::directory_iterator(path_), fs::directory_iterator(), is_visible);
  if (!fs::exists(path_ / kManifest)) {
    if (has_files)
      throw InputError(
          fmt::format("--out: {} holds other files than a study's; name a new or empty folder", quote(path_.string())));
    write_json(path_ / kManifest, manifest);
  }
  const Json stored = read_stored(path_ / kManifest, {"plan", "scenario"});
  require_same(stored["plan"], manifest["plan"]);
  require_same(brought_up_to_date(stored["scenario"], path_ / kManifest), manifest["scenario"]);
}

void StudyFolder::restore(std::size_t run) {
  if (study_.outcome(run) || !fs::exists(file_of(run))) return;
  const Json stored = read_stored(file_of(run), {"scenario", "system"});
  require_same(brought_up_to_date(stored["scenario"], file_of(run)), study_.identity(run));
  if (study_.plan().check && stored.value("checked", Json(false)) != true) {
    ++unchecked_;
    return;
  }
  study_.restore(run, stored["system"]);
  ++restored_;
}

void StudyFolder::store(std::size_t run) const {
  const ChildOutcome& outcome = *study_.outcome(run);
  if (outcome.kind != ChildOutcome::Kind::done) return;
  write_json(file_of(run), {{"format", 1},
                            {"scenario", study_.identity(run)},
                            {"checked", study_.plan().check},
                            {"system", Json::parse(outcome.text)}});
}

fs::path StudyFolder::file_of(std::size_t run) const { return path_ / fmt::format("run-{:06}.json", run + 1); }

void StudyFolder::require_same(const Json& stored, const Json& wanted) const {
  const Json changes = Json::diff(stored, wanted);
  if (changes.empty()) return;
  std::string where = changes[0]["path"].get<std::string>().substr(1);
  std::ranges::replace(where, '/', '.');
  throw InputError(
      fmt::format("--out: {} was made by another study, which differs in {}; name another folder, or give "
                  "the command that made it",
                  quote(path_.string()), printable(where)));
}

}  // namespace pagelab::cli
