// What a thrashing study picks for itself, and what it makes of its rows.
#pragma once

#include "lab/machine/timed_run.h"
#include "lab/machine/workload.h"

namespace pagelab {

/// The frames that a third of `most_processes` need, and half of what the next one needs. The knee then lies well
/// inside the curve, and no degree fits so narrowly that chance decides whether it thrashes.
std::uint64_t frames_for_knee(const std::vector<Behaviour>& behaviours, std::uint64_t most_processes);

/// The scenario's warm-up and length where it gives them, and else ones that reach and measure the steady state.
Schedule thrashing_schedule(const Scenario& scenario, const std::vector<Behaviour>& behaviours, std::uint64_t degree);

/// What the study does differently from what the scenario says.
std::vector<std::string> thrashing_notes(const Scenario& scenario);

/// Adds `knee`, `finding` and `curves` to a result that has its `rows`.
void add_knees(Json& result);

}  // namespace pagelab
