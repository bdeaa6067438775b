#include "lab/study/study.h"

#include <fmt/format.h>

#include <set>
#include <utility>

#include "base/errors.h"
#include "base/limits.h"
#include "base/names.h"
#include "lab/machine/snapshot.h"
#include "lab/machine/workload.h"
#include "lab/scenario/keys.h"
#include "lab/scenario/layers.h"
#include "lab/scenario/parts.h"
#include "lab/scenario/saved.h"
#include "lab/study/baseline.h"
#include "lab/study/idle_axes.h"
#include "lab/study/statistics.h"
#include "lab/study/thrashing.h"

namespace pagelab {
namespace {

std::size_t count_runs(const StudyPlan& plan) {
  std::set<std::string> keys;
  std::uint64_t runs = plan.repeats * std::max<std::size_t>(plan.degrees.size(), 1);
  for (const Axis& axis : plan.axes) {
    if (!keys.insert(axis.key).second)
      throw InputError(fmt::format("--vary: {} is varied twice; join its values", axis.key));
    if (runs <= limits::kPoints) runs *= axis.values.size();
  }
  if (runs <= limits::kPoints) return runs;
  throw InputError(fmt::format("the study has more than {} runs; vary fewer values", format_count(limits::kPoints)));
}

void add_once(std::vector<std::string>& lines, const std::string& line) {
  if (std::ranges::count(lines, line) == 0) lines.push_back(line);
}

}  // namespace

Study::Study(StudyPlan plan, Sources& sources)
    : plan_(std::move(plan)), sources_(sources), outcomes_(count_runs(plan_)) {
  for (const Axis& axis : plan_.axes) {
    const auto is_same = [&](const Setting& setting) { return same_name(setting.key, axis.key); };
    if (std::ranges::none_of(plan_.base.overrides, is_same)) continue;
    throw InputError(fmt::format("{} is both set and varied; keep one", axis.key));
  }
  if (!plan_.degrees.empty()) pick_memory();
  vet_points();
}

/// One size serves the whole study, so that its curves can be compared. It is whole pages of each curve's size, and it
/// is more than any curve sets aside for the kernel and the page-out daemon.
void Study::pick_memory() {
  std::uint64_t bytes = 0;
  std::uint64_t for_processes = 0;
  PageSize first;
  for (std::size_t run = 0; run < runs(); run += plan_.repeats * points_per_curve()) {
    try {
      Settings settings = all_settings_of(run);
      const Layer user = Layers(settings).user;
      if (user.contains("memory.frames") || user.contains("memory.size")) return;
      // A preset's gigabytes would make a percentage of free frames look like a large reserve.
      settings.overrides.push_back({"memory.frames", std::to_string(MemoryConfig().frames), "thrash"});
      const Scenario scenario = resolve_unchecked(settings);
      const MemoryConfig& memory = scenario.hardware.memory;
      const std::uint64_t page = number(memory.page_size.bytes());
      if (bytes == 0) {
        first = memory.page_size;
        for_processes = page * frames_for_knee(behaviours_of(scenario, sources_), plan_.degrees.back());
        bytes = page * memory.kernel_frames + for_processes;
      }
      const std::uint64_t reserved = page * (memory.kernel_frames + scenario.kernel.free_high);
      if (bytes <= reserved) bytes = reserved + for_processes;
      bytes = std::min((bytes + page - 1) / page, limits::kFrames) * page;
    } catch (const InputError&) {
      continue;  // vet_points() reports it
    }
  }
  if (bytes == 0) return;
  plan_.base.overrides.push_back({"memory.size", exact_bytes(Bytes{bytes}), "the memory that thrash picked"});
  notes_.push_back(fmt::format("Picked {} frames ({}), to put the knee in view; --frames changes it.",
                               format_count(bytes >> first.offset_bits()), format_bytes(Bytes{bytes})));
}

void Study::vet_points() {
  std::optional<std::size_t> first_sound;
  for (std::size_t run = 0; run < runs(); run += plan_.repeats) {
    try {
      const Scenario scenario = scenario_of(run);
      const std::size_t processes = programs_for(run, scenario).size();
      // A key that matters at any point is not worth a warning.
      if (!first_sound) warnings_ = scenario.warnings;
      std::erase_if(warnings_,
                    [&](const std::string& line) { return std::ranges::count(scenario.warnings, line) == 0; });
      first_sound = first_sound.value_or(run);
      if (const auto note = estimate_note(scenario, processes)) add_once(notes_, *note);
      if (const auto note = channels_note(scenario)) add_once(notes_, *note);
      if (plan_.degrees.empty()) continue;
      for (const std::string& note : thrashing_notes(scenario)) add_once(notes_, note);
    } catch (const InputError& error) {
      std::fill_n(outcomes_.begin() + static_cast<std::ptrdiff_t>(run), plan_.repeats,
                  ChildOutcome{ChildOutcome::Kind::bad_input, error.what()});
    }
  }
  if (!first_sound) throw InputError(outcomes_.front()->text);
  first_sound_run_ = *first_sound;
}

std::vector<Setting> Study::settings_of(std::size_t run) const {
  return combination_of(plan_.axes, run / plan_.repeats / points_per_curve());
}

Settings Study::all_settings_of(std::size_t run) const {
  Settings settings = plan_.base;
  std::ranges::copy(settings_of(run), std::back_inserter(settings.overrides));
  return settings;
}

Scenario Study::scenario_of(std::size_t run) const {
  Scenario scenario = resolve(all_settings_of(run));
  scenario.seed += run % plan_.repeats;
  return scenario;
}

std::vector<Program> Study::programs_for(std::size_t run, const Scenario& scenario) const {
  return plan_.degrees.empty() ? programs_of(scenario, sources_, true)
                               : programs_at_degree(scenario, sources_, degree_of(run));
}

std::string Study::simulate(std::size_t run) const {
  const Scenario scenario = scenario_of(run);
  const Schedule schedule = plan_.degrees.empty()
                                ? Schedule::of(scenario.run)
                                : thrashing_schedule(scenario, behaviours_of(scenario, sources_), degree_of(run));
  return run_timed(scenario, programs_for(run, scenario), schedule, {.check = plan_.check, .log = plan_.log})["system"]
      .dump();
}

void Study::perform(std::vector<std::size_t> runs, std::size_t jobs, const std::function<void(std::size_t)>& on_done) {
  std::erase_if(runs, [&](std::size_t run) { return outcomes_[run].has_value(); });
  run_in_children(
      runs, jobs, [&](std::size_t run) { return simulate(run); },
      [&](std::size_t run, const ChildOutcome& outcome) {
        outcomes_[run] = outcome;
        on_done(run);
      });
}

void Study::find_slowdowns(std::size_t jobs) {
  std::map<std::string, std::map<std::size_t, Json>> groups;
  for (std::size_t run = 0; run < runs(); run += plan_.repeats) {
    std::optional<Json> row = row_of(run);
    if (!row || row->contains("error")) continue;
    std::string others;
    for (const Setting& setting : settings_of(run)) {
      const bool is_shared =
          setting.key == "memory.frames" || setting.key == "memory.size" || setting.key == "os.policy";
      if (!is_shared) others += setting.value + '\n';
    }
    groups[others][run] = std::move(*row);
  }
  const auto compare = [&](const std::map<std::size_t, Json>& rows, const Json& baseline) {
    const RunConfig run_config = scenario_of(rows.begin()->first).run;
    for (const auto& [run, row] : rows) slowdowns_[run] = slowdown_of(row, baseline, run_config);
  };
  std::vector<const std::map<std::size_t, Json>*> lacking;
  std::vector<Settings> settings;
  for (const auto& [others, rows] : groups) {
    const auto spare = std::ranges::find_if(rows, [](const auto& row) { return had_memory_to_spare(row.second); });
    if (spare != rows.end()) {
      compare(rows, spare->second);
    } else {
      lacking.push_back(&rows);
      settings.push_back(all_settings_of(rows.begin()->first));
    }
  }
  const std::vector<Baseline> baselines = measure_baselines(settings, sources_, jobs, false);
  for (std::size_t i = 0; i < baselines.size(); ++i) {
    const ChildOutcome& outcome = baselines[i].outcome;
    if (outcome.kind == ChildOutcome::Kind::done) {
      compare(*lacking[i], Json::parse(outcome.text));
    } else {
      add_once(notes_, "Some points have no slowdown, because their run with memory to spare failed: " + outcome.text);
    }
  }
}

Json Study::identity(std::size_t run) const {
  Scenario scenario = scenario_of(run);
  for (ProcessSpec& process : scenario.processes) {
    if (process.trace.empty()) continue;
    std::uint64_t digest = 0;
    for (const Summary& part : sources_.summary_of(sources_.open(process), scenario.hardware.memory.page_size)) {
      digest = digest * 31 + part.digest + part.references;
    }
    process.trace = fmt::format("digest:{:016x}", digest);
  }
  return to_json(scenario);
}

std::string Study::label(std::size_t run) const {
  std::vector<std::string> parts;
  for (const Setting& setting : settings_of(run)) parts.push_back(setting.key + "=" + printable(setting.value));
  if (!plan_.degrees.empty()) parts.push_back(fmt::format("processes={}", degree_of(run)));
  return fmt::format("{}", fmt::join(parts, ", "));
}

/// Numbers and truth values are typed; anything else stands as the user wrote it.
Json Study::varied_values(std::size_t run) const {
  Json values = Json::object();
  const bool is_sound = outcomes_[run]->kind != ChildOutcome::Kind::bad_input;
  const Scenario scenario = is_sound ? scenario_of(run) : Scenario{};
  for (const Setting& setting : settings_of(run)) {
    const Json value = is_sound ? value_of(scenario, setting.key) : Json::parse(setting.value, nullptr, false);
    values[setting.key] = value.is_number() || value.is_boolean() ? value : Json(setting.value);
  }
  return values;
}

std::optional<Json> Study::row_of(std::size_t first_run) const {
  const auto outcomes = std::span(outcomes_).subspan(first_run, plan_.repeats);
  if (!std::ranges::all_of(outcomes, [](const auto& outcome) { return outcome.has_value(); })) return std::nullopt;
  Json row = varied_values(first_run);
  if (!plan_.degrees.empty()) row["processes"] = degree_of(first_run);
  std::vector<Json> systems;
  for (const auto& outcome : outcomes) {
    if (outcome->kind != ChildOutcome::Kind::done) {
      row["error"] = outcome->text;
      return row;
    }
    systems.push_back(Json::parse(outcome->text));
  }
  row.update(systems.size() == 1 ? systems.front() : mean_of(systems));
  if (systems.size() > 1) row["ci95"] = confidence_of(systems);
  if (slowdowns_.contains(first_run)) row["slowdown"] = slowdowns_.at(first_run);
  return row;
}

Json Study::result() const {
  Json result{{"format", 1},
              {"command", plan_.degrees.empty() ? "sweep" : "thrash"},
              {"scenario", to_json(scenario_of(first_sound_run_))},
              {"vary", Json::object()},
              {"repeat", plan_.repeats},
              {"notes", Json::array()},
              {"rows", Json::array()}};
  for (const Axis& axis : plan_.axes) result["vary"][axis.key] = axis.values;
  for (std::size_t run = 0; run < runs(); run += plan_.repeats) {
    if (auto row = row_of(run)) result["rows"].push_back(std::move(*row));
  }
  std::vector<std::string> notes = notes_;
  for (const Json& row : result["rows"]) {
    for (const std::string& note : caveats_of(row)) add_once(notes, note);
  }
  result["notes"] = notes;
  if (!plan_.degrees.empty()) add_knees(result);
  result["warnings"] = warnings_;
  for (std::size_t axis = 0; axis < plan_.axes.size(); ++axis) {
    const std::string start = fmt::format("--vary: {} has no effect", plan_.axes[axis].key);
    const bool is_told =
        std::ranges::any_of(warnings_, [&](const std::string& line) { return line.starts_with(start); });
    if (is_told || result["rows"].size() < runs() / plan_.repeats) continue;
    const Effect effect = effect_of_axis(plan_, axis, result["rows"]);
    if (effect == Effect::none) result["warnings"].push_back(start + " here: all its values give the same results");
    if (effect == Effect::counts) result["warnings"].push_back(start + " on time here: its values change only counts");
  }
  result["asked"] = asked_json(plan_.base, settings_of(first_sound_run_));
  result["first_point"] = point_json(settings_of(first_sound_run_));
  return result;
}

}  // namespace pagelab
