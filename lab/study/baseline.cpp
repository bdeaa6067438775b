#include "lab/study/baseline.h"

#include <nlohmann/json.hpp>
#include <utility>

#include "base/limits.h"
#include "base/names.h"
#include "lab/machine/timed_run.h"
#include "lab/machine/workload.h"

namespace pagelab {
namespace {

constexpr std::uint64_t kSpareFrames = 256;

/// Some runs evict however large the memory is, as under fixed allocation. So the search also ends when a run has used
/// no more frames than the one before.
bool needs_more_memory(const Baseline& latest, const ChildOutcome& before) {
  if (latest.outcome.kind != ChildOutcome::Kind::done || latest.frames == limits::kFrames) return false;
  const Json system = Json::parse(latest.outcome.text);
  if (had_memory_to_spare(system)) return false;
  return before.text.empty() || Json::parse(before.text)["peak_frames"] < system["peak_frames"];
}

}  // namespace

Settings with_frames(Settings settings, std::uint64_t frames) {
  std::erase_if(settings.overrides, [](const Setting& setting) {
    return same_name(setting.key, "memory.frames") || same_name(setting.key, "memory.size");
  });
  settings.overrides.push_back({"memory.frames", std::to_string(frames), "the memory that was tried"});
  return settings;
}

std::uint64_t spare_frames_guess(const Settings& settings, Sources& sources) {
  const Scenario scenario = resolve_unchecked(with_frames(settings, kSpareFrames));
  std::uint64_t frames = scenario.hardware.memory.kernel_frames + scenario.kernel.free_high + kSpareFrames;
  for (const Original& original : originals_of(scenario, sources, true, true)) {
    const std::uint64_t pages = std::max(original.footprint.pages, original.spec->frames.value_or(0));
    frames = std::min(frames + 4 * std::min(pages, limits::kFrames) * original.spec->count, limits::kFrames);
  }
  return frames;
}

std::vector<Baseline> measure_baselines(const std::vector<Settings>& each, Sources& sources, std::size_t jobs,
                                        bool check) {
  std::vector<Baseline> baselines;
  std::vector<std::size_t> open;
  for (const Settings& settings : each) {
    open.push_back(baselines.size());
    baselines.push_back({spare_frames_guess(settings, sources)});
  }
  const auto simulate = [&](std::size_t i) {
    const Scenario scenario = resolve(with_frames(each[i], baselines[i].frames));
    return run_timed(scenario, programs_of(scenario, sources, true), Schedule::of(scenario.run), {.check = check})
        .at("system")
        .dump();
  };
  while (!open.empty()) {
    run_in_children(std::exchange(open, {}), jobs, simulate, [&](std::size_t i, const ChildOutcome& outcome) {
      const ChildOutcome before = std::exchange(baselines[i].outcome, outcome);
      if (needs_more_memory(baselines[i], before)) open.push_back(i);
    });
    for (const std::size_t i : open) baselines[i].frames = std::min(8 * baselines[i].frames, limits::kFrames);
  }
  return baselines;
}

bool had_memory_to_spare(const Json& system) {
  return system.value("evictions", 1.0) == 0 && system.value("suspensions", 1.0) == 0;
}

double slowdown_of(const Json& system, const Json& baseline, const RunConfig& run) {
  const auto cost = [&](const Json& each) {
    return each["time_ns"].get<double>() / (run.duration ? std::max(each["references"].get<double>(), 1.0) : 1);
  };
  return cost(baseline) > 0 ? cost(system) / cost(baseline) : 1;
}

}  // namespace pagelab
