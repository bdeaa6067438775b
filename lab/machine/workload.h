#pragma once

#include "lab/machine/originals.h"

namespace pagelab {

/// The processes of a run, as the scenario lists them. `will_repeat`: other runs will read the same traces.
/// Throws InputError, with the cause, for a workload that the machine cannot run.
std::vector<Program> programs_of(const Scenario& scenario, Sources& sources, bool will_repeat);

/// `degree` processes taken in turn from the workload, each without end. Copies of a trace start evenly spread,
/// unless it has events. The processes that they fork come on top of the degree.
std::vector<Program> programs_at_degree(const Scenario& scenario, Sources& sources, std::uint64_t degree);

/// One for each process that programs_of() would start by itself.
std::vector<Behaviour> behaviours_of(const Scenario& scenario, Sources& sources);

/// Throws InputError if the programs cannot be given the frames that they must have.
void check_demands(const Scenario& scenario, const std::vector<Program>& programs);

}  // namespace pagelab
