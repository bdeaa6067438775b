// The hardware as a kernel sees it, and the kernel as the CPU sees it. No SystemC here.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "base/reference.h"
#include "hw/cpu/cpu_time.h"
#include "hw/disk/request.h"
#include "hw/mmu/translator.h"

namespace pagelab {

class DiskPort {
 public:
  virtual ~DiskPort() = default;

  virtual void submit(const DiskRequest& request) = 0;

  /// The time that the disk has spent serving up to `now`, as a mean over its channels.
  virtual Duration busy_time(Duration now) = 0;
};

/// A thread, as the devices know it. All the threads of a run are numbered from 0.
enum class ThreadId : std::uint32_t {};
constexpr std::size_t number(ThreadId thread) { return static_cast<std::size_t>(thread); }

/// Terminals, networks and the like, which work side by side and interrupt when they are done.
class DevicePort {
 public:
  virtual ~DevicePort() = default;

  virtual void start(ThreadId client, Duration done_at) = 0;
};

/// What the kernel on one core can do to another.
class InterCorePort {
 public:
  virtual ~InterCorePort() = default;

  /// A core that had nothing to run asks the kernel again at `moment`.
  virtual void wake(CoreId core, Duration moment) = 0;

  /// The core spends `cost` in the kernel: before its next reference, or at `moment` if it is idle.
  virtual void interrupt(CoreId core, Duration moment, Duration cost) = 0;
};

struct CorePorts {
  CpuTime& time;
  Translator& mmu;
};

struct Ports {
  std::vector<CorePorts> cores;
  InterCorePort& other_cores;
  DiskPort& disk;
  DiskPort& file_disk;
  DevicePort& devices;
};

/// What the CPU counts for a process.
struct CpuCounters {
  std::uint64_t references = 0;
  std::uint64_t instructions = 0;
  std::uint64_t tlb_misses = 0;
  std::uint64_t second_level_hits = 0;
  std::uint64_t table_reads = 0;
  Duration user{};
  Duration tlb{};  ///< this and the next two: of completed references only
  Duration walk{};
  Duration memory{};
};

/// The attempts at a thread's latest reference.
struct Attempts {
  bool has_trapped = false;  ///< so another is to follow
  bool walked = false;       ///< this and the next: of the first attempt, which says whether the reference missed
  bool second_level_hit = false;
  Duration tlb{};  ///< this and the next: of all
  Duration walk{};
};

/// A thread's saved registers: where it is in its program.
struct Context {
  std::unique_ptr<ReferenceSource> program;  ///< null where a host supplies each reference in `pending`
  Batch pending;
  std::uint64_t computed = 0;  ///< the instructions that are done, while a `compute` event is pending
  std::optional<Pace> pace;    ///< in place of the machine's
  CpuCounters counters;
  Attempts attempts;
};

/// What the kernel lets the CPU do next.
struct Slice {
  Context* context = nullptr;             ///< null: there is nothing to run
  std::uint64_t references = UINT64_MAX;  ///< it asks again once it has run this many
  bool single_step = false;               ///< it asks again after one reference or instruction
  bool is_kernel_busy = false;            ///< with no context: it has worked, and goes on after any interrupts
  bool finished = false;                  ///< there will never be anything to run
};

/// What one core has completed in a slice that several ran side by side.
struct CoreProgress {
  CoreId core;
  Batch done;
};

/// The kernel's entry points. Each may spend kernel time.
class Supervisor {
 public:
  virtual ~Supervisor() = default;

  /// The calls that follow come from this core. Until it is told otherwise, they come from the first.
  virtual void on_core(CoreId core) = 0;

  /// Asked before each slice. The CPU then makes at least one attempt before it takes an interrupt.
  virtual Slice dispatch() = 0;

  /// The running thread completed these references, in these frames.
  virtual void on_retire(const Batch& done, std::span<Frame> frames) = 0;

  /// What dispatch() would answer on that core, if the kernel has nothing to do there before or between the slice's
  /// references. Otherwise a slice with no context.
  virtual Slice undisturbed_slice(CoreId core) = 0;

  /// The same as on_retire(), for such slices of several cores. The frames of all are in the order of their use.
  virtual void on_joint_retire(std::span<const CoreProgress> cores, std::span<Frame> frames) = 0;

  /// Returns true if the thread goes on at once with its retry.
  virtual bool on_trap(const Reference& reference) = 0;

  /// Does one step of a system call. The CPU takes interrupts between steps, and comes back for another until the
  /// kernel takes the event out of Context::pending.
  virtual void on_call(const Event& call) = 0;
  virtual void on_exit() = 0;

  /// A slice ended with neither a trap nor an exit.
  virtual void on_slice_end() = 0;

  /// The CPU is about to ask a disk or the devices what they have finished.
  virtual void before_transfers() = 0;
  virtual void on_disk(const DiskRequest& request) = 0;
  virtual void on_device(ThreadId client) = 0;
  virtual void on_tick() = 0;

  /// What a tick costs, if every core is idle and ticks would change nothing but the time.
  virtual std::optional<Duration> resting_tick_cost() const = 0;
};

}  // namespace pagelab
