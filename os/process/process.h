#pragma once

#include <pagelab/policy.h>

#include "os/config.h"
#include "os/policy/allocation/working_set_meter.h"
#include "os/policy/prefetch/prefetcher.h"
#include "os/process/thread.h"
#include "os/storage/read_window.h"
#include "os/storage/recent_guesses.h"
#include "os/vm/address_space.h"

namespace pagelab {

class Pool;

/// Whether a process may hold frames. One that load control picks during a fault is `leaving` until that is over.
enum class Residence : std::uint8_t { outside, resident, leaving };

/// An address space, its thread, and its accounts. A run knows its processes from the start, even those that a fork
/// will start later, and keeps them to the end for their accounts.
struct Process {
  Process(Program what, Space number, const HardwareConfig& hardware)
      : id(number), program(std::move(what)), space(hardware) {}

  ProcessTime time() const { return {thread.context.counters.references, thread.context.counters.user}; }
  void count(Count what, std::uint64_t times = 1) { accounts.counts[what] += times; }

  Space id;
  Program program;
  AddressSpace space;
  Thread thread{*this};
  Accounts accounts;  ///< without what the CPU counts, and the time since the last change of state

  Residence residence = Residence::outside;
  Pool* pool = nullptr;
  bool ran_since_tick = false;
  Thread* waiting_parent = nullptr;
  std::unique_ptr<WorkingSetMeter> working_set;  ///< only where allocation or load control reads it
  std::unique_ptr<Prefetcher> prefetcher;
  RecentGuesses recent_guesses;
  boost::unordered_flat_map<Space, ReadWindow> read_windows;  ///< by file
};

}  // namespace pagelab
