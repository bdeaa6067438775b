// The yardstick for slowdown: the same workload on the same machine, with memory to spare.
#pragma once

#include "lab/machine/sources.h"
#include "lab/scenario/settings.h"
#include "lab/study/children.h"

namespace pagelab {

/// The settings with that much memory in place of their own.
Settings with_frames(Settings settings, std::uint64_t frames);

/// Several times the workload's footprint. Files that are only read are in no footprint, so it may be too little.
std::uint64_t spare_frames_guess(const Settings& settings, Sources& sources);

struct Baseline {
  std::uint64_t frames = 0;
  ChildOutcome outcome;  ///< its text is the run's `system`, or an error's message
};

/// Runs each of the settings with more and more memory, until more would not help.
std::vector<Baseline> measure_baselines(const std::vector<Settings>& each, Sources& sources, std::size_t jobs,
                                        bool check);

/// Whether no page had to leave memory in the run that gave `system`.
bool had_memory_to_spare(const Json& system);

/// A run's time as a multiple of its baseline's: 1.1 is 10 % slower. If run.duration fixes the time, it is the time
/// for each reference that is compared.
double slowdown_of(const Json& system, const Json& baseline, const RunConfig& run);

}  // namespace pagelab
