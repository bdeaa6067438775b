// The kernel's parts that a scenario picks by name.
#pragma once

#include "lab/scenario/scenario.h"

namespace pagelab {

/// Each throws InputError, or returns `spec` with its name as the table spells it.
std::string check_prefetcher(std::string_view spec, const Scenario& scenario);
std::string check_allocator(std::string_view spec, const Scenario& scenario);
std::string check_controller(std::string_view spec, const Scenario& scenario);

/// What the chosen parts must know before a run starts.
struct Foreknowledge {
  bool footprints = false;
  bool references = false;  ///< they read each program a second time
  bool future = false;      ///< the policy is an offline one
};

Foreknowledge foreknowledge_of(const Scenario& scenario);

/// A caveat for the output, where the policy cannot be what its name says.
std::optional<std::string> estimate_note(const Scenario& scenario, std::size_t processes);

/// A caveat for a disk of several channels, whose utilisation can be low while it holds everything up.
std::optional<std::string> channels_note(const Scenario& scenario);

/// The share of the access time in a result's `system` that is spent waiting for the disk.
double disk_wait_share(const Json& system);

/// `lower` and `upper`, in faults a second of a process's own time; null unless the allocator is PFF.
Json pff_bounds(const Scenario& scenario);

/// The nominal time to serve a fault: the trap, and one read with no queue.
Duration nominal_fault_time(const Scenario& scenario);

}  // namespace pagelab
