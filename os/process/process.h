#pragma once

#include <pagelab/policy.h>

#include "os/config.h"
#include "os/policy/allocation/working_set_meter.h"
#include "os/policy/prefetch/prefetcher.h"
#include "os/process/thread.h"
#include "os/storage/read_window.h"
#include "os/vm/address_space.h"

namespace pagelab {

class Pool;

/// Whether a process may hold frames. One that load control picks during a fault, or while it runs on one of several
/// cores, is `leaving` until that is over.
enum class Residence : std::uint8_t { outside, resident, leaving };

/// An address space, its threads, and its accounts. A run knows its processes from the start, even those that a fork
/// will start later, and keeps them to the end for their accounts.
struct Process {
  Process(Program what, Space number, ThreadId first_thread, const HardwareConfig& hardware);

  /// Summed over its threads.
  ProcessTime time() const {
    ProcessTime sum;
    for (const Thread& thread : threads) {
      sum.references += thread.context.counters.references;
      sum.cpu += thread.context.counters.user;
    }
    return sum;
  }

  /// The state of the thread that is nearest to running.
  State state() const;

  bool has_ended() const { return std::ranges::all_of(threads, &Thread::has_ended); }

  /// Its accounts, complete up to `now`.
  Accounts accounts_at(Duration now) const;

  void count(Count what, std::uint64_t times = 1) { accounts.counts[what] += times; }

  Space id;
  Program program;
  AddressSpace space;
  std::vector<Thread> threads;  ///< only a process with one thread makes system calls
  Accounts accounts;            ///< without what the CPU counts, and the time since the last change of state

  Residence residence = Residence::outside;
  Pool* pool = nullptr;
  bool ran_since_tick = false;
  bool is_dying = false;  ///< one thread was killed, and the others will be when they next run
  Thread* waiting_parent = nullptr;
  std::unique_ptr<WorkingSetMeter> working_set;  ///< only where allocation or load control reads it
  std::unique_ptr<Prefetcher> prefetcher;
  boost::unordered_flat_map<Space, ReadWindow> read_windows;  ///< by file
};

inline std::size_t place_in_process(const Thread& thread) { return &thread - thread.process.threads.data(); }
inline std::string name_of(const Thread& thread) { return thread.process.program.name_of(place_in_process(thread)); }

}  // namespace pagelab
