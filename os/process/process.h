#pragma once

#include <pagelab/policy.h>

#include "hw/ports.h"
#include "os/config.h"
#include "os/policy/allocation/working_set_meter.h"
#include "os/policy/prefetch/prefetcher.h"
#include "os/process/accounts.h"
#include "os/vm/address_space.h"

namespace pagelab {

class Pool;

/// A fault in progress, from the first trap until its reference completes.
struct Fault {
  Reference reference;
  bool open = false;
  bool counts = false;        ///< it is a page fault, and not just a trap to learn R or M
  bool major = false;         ///< it has waited for a read
  bool prefetched = false;    ///< the prefetcher has had its say
  bool saw_original = false;  ///< copy-on-write: it has held the family's page once, and does not ask for it again
  bool wants_frame = false;
  Frame held = kNoFrame;  ///< pinned until the retry
  Duration kernel{};
  Duration disk_queue{};
  Duration disk_service{};
  Duration accounted_to{};  ///< while it waits: the three sums cover the time up to here
};

/// A device transfer in progress, or one whose data the kernel has yet to copy to the process.
struct Transfer {
  Reference buffer;  ///< the device fills the page if this was a store, and else reads it
  Frame frame = kNoFrame;
};

enum class Residence : std::uint8_t { outside, resident, leaving };

struct Process {
  Process(Program what, Space space, const HardwareConfig& hardware) : program(std::move(what)), table(hardware) {
    own.id = space;
    own.members = {this};
  }

  Space id() const { return own.id; }
  ProcessTime time() const { return {context.counters.references, context.counters.user}; }
  void count(Count what, std::uint64_t times = 1) { accounts.counts[what] += times; }

  Program program;
  Context context;
  Accounts accounts;  ///< without what `context` counts, and the time since the last change of state

  // Scheduling
  State state = State::unborn;
  Duration state_since{};
  Residence residence = Residence::outside;
  std::optional<Asid> asid;
  bool ran_since_tick = false;

  // Memory
  PageTable table;
  AddressSpace own;
  AddressSpace* shared = nullptr;
  Pool* pool = nullptr;
  std::uint64_t mapped_pages = 0;
  std::uint64_t locked_pages = 0;
  std::unique_ptr<WorkingSetMeter> working_set;  ///< only where allocation or load control reads it
  std::unique_ptr<Prefetcher> prefetcher;

  // Waiting
  Fault fault;
  std::uint32_t awaited = 0;         ///< pages on their way in that it waits for
  std::uint32_t awaited_writes = 0;  ///< those of them whose frames still hold a victim that is being written
  std::vector<Frame> reads;          ///< those of them that it has yet to ask the disk for
  bool reads_together = false;
  Process* next_waiter = nullptr;  ///< for the same page
  std::uint64_t next_io = UINT64_MAX;
  std::optional<Transfer> transfer;
};

}  // namespace pagelab
