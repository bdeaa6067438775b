#pragma once

#include "lab/machine/sources.h"

namespace pagelab {

/// What a study may assume of a program before it has run.
struct Behaviour {
  std::uint64_t period = 1;      ///< about how many references show all that it does
  std::uint64_t busy_pages = 1;  ///< about how many pages it needs at a time
  Duration io_per_reference{};
};

/// The processes of a run, as the scenario lists them. `will_repeat`: other runs will read the same traces.
/// Throws InputError, with the cause, for a workload that the machine cannot run.
std::vector<Program> programs_of(const Scenario& scenario, Sources& sources, bool will_repeat);

/// `degree` processes taken in turn from the workload, each without end. Copies of a trace start evenly spread.
std::vector<Program> programs_at_degree(const Scenario& scenario, Sources& sources, std::uint64_t degree);

/// One for each process that programs_of() would give.
std::vector<Behaviour> behaviours_of(const Scenario& scenario, Sources& sources);

/// Throws InputError if the programs cannot be given the frames that they must have.
void check_demands(const Scenario& scenario, const std::vector<Program>& programs);

}  // namespace pagelab
