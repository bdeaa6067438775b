#include "lab/study/fit.h"

#include <fmt/format.h>
#include <set>

#include "base/limits.h"
#include "base/names.h"
#include "lab/machine/snapshot.h"
#include "lab/machine/timed_run.h"
#include "lab/machine/workload.h"
#include "lab/scenario/layers.h"
#include "lab/scenario/saved.h"
#include "lab/study/baseline.h"

namespace pagelab {
namespace {

constexpr std::size_t kMostFitCurves = 100;

/// A run that thrashes could take very long, so it is stopped at this many times the most that it may take.
constexpr double kPatience = 10;

constexpr double kNotableWait = 0.25;  // of the baseline's time

std::string workload_name(const Scenario& scenario) {
  const ProcessSpec& first = scenario.processes.front();
  return scenario.processes.size() == 1 && first.count == 1 ? printable(first.name) : "The workload";
}

/// A run starts with nothing in memory, however much there is. If loading takes much of the baseline's time, the same
/// paging is a smaller slowdown than it would be for a program that finds its files in memory.
std::optional<std::string> cold_start_note(const Json& baseline) {
  const double busy_ns = baseline["cpu_ns"]["user"].get<double>() + baseline["cpu_ns"]["kernel"].get<double>();
  const bool waits_much = busy_ns < (1 - kNotableWait) * baseline["time_ns"].get<double>();
  if (!waits_much || baseline["io_requests"] > 0 || !had_memory_to_spare(baseline)) return std::nullopt;
  std::vector<std::string> cures;
  if (baseline["swap_reads"] > 0) cures.emplace_back("os.first_touch=zero");
  if (baseline["file_reads"] > 0) cures.emplace_back("os.files=cached");
  if (cures.empty()) return std::nullopt;
  return fmt::format(
      "Even with memory to spare, much of the time goes on reading pages for the first time, so every slowdown looks "
      "smaller. To leave those reads out, set {}.",
      fmt::join(cures, " and "));
}

/// The `system` of a run. If the run failed, the error says which one it was.
Json system_of_trial(const ChildOutcome& outcome, std::uint64_t frames) try {
  return Json::parse(outcome.value());
} catch (const RunError& error) {
  throw RunError(fmt::format("the run with {} frames failed: {}", format_count(frames), error.what()));
}

}  // namespace

void check_fit_plan(const FitPlan& plan) {
  std::set<std::string> keys;
  for (const auto& [key, setting] : Layers(plan.base).overrides) keys.insert(key);
  std::size_t curves = 1;
  for (const Axis& axis : plan.axes) {
    if (!keys.insert(axis.key).second) throw InputError(fmt::format("{} is set or varied twice; keep one", axis.key));
    curves *= axis.values.size();
    if (curves > kMostFitCurves) {
      throw InputError(fmt::format("fit takes at most {} combinations; vary fewer values", kMostFitCurves));
    }
  }
  if (keys.contains("memory.frames") || keys.contains("memory.size")) {
    throw InputError(
        "fit finds the size of memory itself, so leave it out; to try sizes of your own, use `pagelab sweep`");
  }
}

Fit::Fit(FitPlan plan, Sources& sources) : plan_(std::move(plan)), sources_(sources) {
  for (std::size_t i = 0; i < count_combinations(plan_.axes); ++i) {
    Curve& curve = curves_.emplace_back(Curve{combination_of(plan_.axes, i), plan_.base});
    std::ranges::copy(curve.values, std::back_inserter(curve.settings.overrides));
    const Scenario scenario = resolve(with_frames(curve.settings, spare_frames_guess(curve.settings, sources_)));
    programs_of(scenario, sources_, true);
    // A key that matters on any curve is not worth a warning.
    if (i == 0) warnings_ = scenario.warnings;
    std::erase_if(warnings_, [&](const std::string& line) { return std::ranges::count(scenario.warnings, line) == 0; });
  }
}

void Fit::perform(std::size_t jobs, const std::function<void(std::size_t)>& on_progress) {
  std::vector<Settings> settings(curves_.size());
  std::ranges::transform(curves_, settings.begin(), &Curve::settings);
  const std::vector<Baseline> baselines = measure_baselines(settings, sources_, jobs, plan_.check);
  for (std::size_t i = 0; i < curves_.size(); ++i) {
    curves_[i].baseline = system_of_trial(baselines[i].outcome, baselines[i].frames);
    searches_.emplace_back(curves_[i].baseline["peak_frames"].get<std::uint64_t>(), baselines[i].frames);
  }
  for (std::size_t done = curves_.size();;) {
    struct Trial {
      std::size_t curve;
      std::uint64_t frames;
    };
    std::vector<Trial> trials;
    std::vector<std::size_t> indices;
    for (std::size_t i = 0; i < curves_.size(); ++i) {
      for (const std::uint64_t frames : searches_[i].next_sizes()) {
        if (curves_[i].was_stopped_above(frames)) {
          searches_[i].add(frames, false);
          continue;
        }
        indices.push_back(trials.size());
        trials.push_back({i, frames});
      }
    }
    if (trials.empty()) break;
    on_progress(done);
    run_in_children(
        indices, jobs, [&](std::size_t i) { return simulate(curves_[trials[i].curve], trials[i].frames); },
        [&](std::size_t i, const ChildOutcome& outcome) {
          const auto [curve, frames] = trials[i];
          searches_[curve].add(frames, add_outcome(curves_[curve], frames, outcome));
          on_progress(++done);
        });
  }
  for (std::size_t i = 0; i < curves_.size(); ++i) {
    if (searches_[i].answer() == baselines[i].frames)
      add_outcome(curves_[i], baselines[i].frames, baselines[i].outcome);
  }
}

bool Fit::Curve::was_stopped_above(std::uint64_t frames) const {
  return std::any_of(systems.upper_bound(frames), systems.end(), [](const std::pair<const std::uint64_t, Json>& size) {
    return size.second["stopped"].get<bool>();
  });
}

std::string Fit::simulate(const Curve& curve, std::uint64_t frames) const {
  const Scenario scenario = resolve(with_frames(curve.settings, frames));
  Schedule schedule = Schedule::of(scenario.run);
  if (!schedule.measured.time) {
    const double limit_ns = kPatience * (1 + plan_.within) * curve.baseline["time_ns"].get<double>() + 1;
    schedule.measured.time = Duration(std::llround(1000 * std::min(limit_ns, nanoseconds(limits::kTime))));
  }
  return run_timed(scenario, programs_of(scenario, sources_, true), schedule, {.check = plan_.check})["system"].dump();
}

/// Returns whether the size is enough. One that the machine refuses, as too small for its kernel, is not.
bool Fit::add_outcome(Curve& curve, std::uint64_t frames, const ChildOutcome& outcome) const {
  if (outcome.kind == ChildOutcome::Kind::bad_input) return false;
  const Json system = system_of_trial(outcome, frames);
  const RunConfig run = resolve_unchecked(with_frames(curve.settings, frames)).run;
  const double slowdown = slowdown_of(system, curve.baseline, run);
  Json& row = curve.systems[frames];
  row = {{"frames", frames},
         {"slowdown", slowdown},
         {"stopped", !run.duration && slowdown >= kPatience * (1 + plan_.within)}};
  row.update(system);
  return slowdown <= 1 + plan_.within && system["killed"] <= curve.baseline["killed"];
}

Json Fit::curve_json(std::size_t index, Json& rows) const {
  const Curve& curve = curves_[index];
  const std::uint64_t frames = searches_[index].answer();
  const Scenario scenario = resolve(with_frames(curve.settings, frames));
  const std::uint64_t page = number(scenario.hardware.memory.page_size.bytes());
  const Json values = curve.values.empty() ? Json::object() : point_json(curve.values);
  for (const auto& [size, system] : curve.systems) {
    rows.push_back(values);
    rows.back().update(Json{{"frames", size}, {"bytes", size * page}});
    rows.back().update(system);
  }
  const std::string finding =
      fmt::format("{} needs {} ({} frames) to stay within {:g} % of its full speed.", workload_name(scenario),
                  format_bytes(Bytes{frames * page}), format_count(frames), 100 * plan_.within);
  return {{"values", values},
          {"frames", frames},
          {"bytes", frames * page},
          {"peak_frames", curve.baseline["peak_frames"]},
          {"baseline_ns", curve.baseline["time_ns"]},
          {"finding", finding}};
}

Json Fit::result() const {
  Json curves = Json::array();
  Json rows = Json::array();
  std::set<std::string> notes;
  for (std::size_t i = 0; i < curves_.size(); ++i) {
    curves.push_back(curve_json(i, rows));
    for (const std::string& note : caveats_of(curves_[i].systems.at(searches_[i].answer()))) notes.insert(note);
    if (const auto note = cold_start_note(curves_[i].baseline)) notes.insert(*note);
    // This gives any warning that the answer's own size calls for.
    programs_of(resolve(with_frames(curves_[i].settings, searches_[i].answer())), sources_, true);
  }
  Json result{{"format", 1},
              {"command", "fit"},
              {"scenario", to_json(resolve(with_frames(curves_.front().settings, searches_.front().answer())))},
              {"vary", Json::object()},
              {"within", plan_.within},
              {"notes", notes},
              {"warnings", warnings_}};
  for (const Axis& axis : plan_.axes) result["vary"][axis.key] = axis.values;
  result.update(curves.front());
  result.erase("values");
  result["curves"] = std::move(curves);
  result["rows"] = std::move(rows);
  return result;
}

}  // namespace pagelab
