#include "lab/scenario/saved.h"

#include <fmt/format.h>

#include <filesystem>
#include <nlohmann/json.hpp>

#include "base/names.h"
#include "lab/scenario/layers.h"

namespace pagelab {
namespace {

/// A whole number stands as one, and a trace by its absolute path, so that the result may move.
Json saved_value(const std::string& key, const std::string& text) {
  std::error_code ignored;
  if (key == "process.trace" && std::filesystem::is_regular_file(text, ignored))
    return std::filesystem::absolute(text).string();
  const Json number = Json::parse(text, nullptr, false);
  return number.is_number_integer() && number.dump() == text ? number : Json(text);
}

void flatten_json(const Json& object, const std::string& prefix, const std::string& name,
                  std::vector<Setting>& settings) {
  for (const auto& [key, value] : object.items()) {
    if (value.is_object()) {
      flatten_json(value, prefix + key + ".", name, settings);
    } else {
      settings.push_back({prefix + key, value.is_string() ? value.get<std::string>() : value.dump(), name});
    }
  }
}

Settings settings_of_json(Json scenario, const std::string& name) {
  if (!scenario.is_object())
    throw InputError(name + ": `scenario` is not an object; give a result of run, thrash or sweep");
  Settings settings{.has_first_presets = is_of_first_release(scenario)};
  for (const Json& process : scenario.value("process", Json::array())) {
    if (!process.is_object()) throw InputError(name + ": `process` is not a list of objects");
    flatten_json(process, "", name, settings.processes.emplace_back(ProcessSettings{name, {}}).settings);
  }
  scenario.erase("process");
  flatten_json(scenario, "", name, settings.file);
  return settings;
}

/// What a study was asked, provided that it still gives the study's `scenario`, which the user may have edited.
std::optional<Settings> asked_of_study(const Json& study, const std::string& name) {
  if (!study.contains("asked") || !study.contains("first_point") || !study["first_point"].is_object())
    return std::nullopt;
  try {
    Settings settings = settings_of_json(study["asked"], name);
    flatten_json(study["first_point"], "", name, settings.saved_point);
    const Json stored = to_json(resolve_unchecked(settings_of_json(study["scenario"], name)));
    if (to_json(resolve_unchecked(settings)) == stored) return settings;
  } catch (const InputError&) {
    return std::nullopt;  // any fault in `scenario` is reported when that is resolved
  }
  return std::nullopt;
}

}  // namespace

bool is_of_first_release(const Json& scenario) {
  if (!scenario.is_object() || !scenario.contains("os") || !scenario["os"].is_object()) return false;
  const Json& kernel = scenario["os"];
  return kernel.contains("io_buffers") && kernel.contains("scan_cost") && !kernel.contains("scheduler");
}

Json asked_json(Settings settings, const std::vector<Setting>& varied) {
  std::erase_if(settings.saved_point,
                [&](const Setting& setting) { return std::ranges::count(varied, setting.key, &Setting::key) > 0; });
  const Layers layers(settings);
  const Layer& machine = layers.machine;
  Json json{{"version", 1}};
  for (const auto& [key, setting] : layers.user) {
    const bool is_replaced = !machine.contains(key) || machine.at(key).place != setting.place;
    if (is_replaced || key.starts_with(kProcessPrefix)) continue;
    dotted_field(json, key) = saved_value(key, setting.value);
  }
  for (const Layer& layer : layers.processes) {
    Json process = Json::object();
    for (const auto& [key, setting] : layer)
      process[key.substr(kProcessPrefix.size())] = saved_value(key, setting.value);
    json["process"].push_back(std::move(process));
  }
  return json;
}

Json point_json(const std::vector<Setting>& varied) {
  Json json = Json::object();
  for (const Setting& setting : varied) json[setting.key] = saved_value(setting.key, setting.value);
  return json;
}

Settings read_json(std::string_view text, const std::string& name) {
  const auto limit_depth = [&](int depth, Json::parse_event_t event, const Json& value) {
    if (depth > kDeepestNesting) throw InputError(name + ": this nests too deeply for a scenario or a result");
    return event != Json::parse_event_t::key || depth != 1 || (value != "intervals" && value != "rows");
  };
  Json root;
  try {
    root = Json::parse(text, limit_depth);
  } catch (const Json::exception& error) {
    throw InputError(fmt::format("{}: {}", name, printable(error.what())));
  }
  if (!root.contains("scenario")) return settings_of_json(root, name);
  if (auto asked = asked_of_study(root, name)) return *std::move(asked);
  Settings settings = settings_of_json(root["scenario"], name);
  if (!root.value("vary", Json::object()).empty()) {
    settings.warnings.push_back(name +
                                ": this gives only the scenario of the study's first point, so other points may not "
                                "repeat; to be sure, start from the study's own scenario file");
  }
  return settings;
}

}  // namespace pagelab
