#pragma once

#include <array>

#include "hw/clock.h"
#include "hw/devices.h"
#include "hw/disk/disk.h"
#include "hw/mmu/mmu.h"
#include "hw/ports.h"

namespace pagelab {

/// Where the CPU is to stop: between two references, as soon as either figure is reached.
struct Breakpoint {
  Duration time = kNever;
  std::uint64_t references = UINT64_MAX;
};

/// How the CPU reaches the MMU.
enum class Coupling : std::uint8_t {
  direct,        ///< through the direct interface, running ahead of SystemC's time
  transactions,  ///< by a transaction for each attempt, still running ahead; for references with real data
  lockstep,      ///< by a transaction and a wait for each attempt
};

/// One core. It runs what the kernel dispatches, traps to the kernel, and takes interrupts between references.
///
/// It counts time locally and yields to SystemC only for a device's event. In lockstep, each attempt is instead a
/// transaction and a wait. The results are the same.
class Cpu : public sc_core::sc_module {
 public:
  struct Wiring {
    Mmu& mmu;
    Disk& disk;
    Disk& file_disk;
    Devices& devices;
    Clock& clock;
  };

  tlm_utils::simple_initiator_socket<Cpu> to_mmu{"to_mmu"};

  Cpu(const sc_core::sc_module_name& name, CoreId id, const HardwareConfig& config, Wiring wiring, Coupling coupling);

  static constexpr std::size_t kLongestSlice = 1024;

  void install(Supervisor& kernel) { kernel_ = &kernel; }

  void limit_slices(std::size_t references) { longest_slice_ = std::min(references, kLongestSlice); }

  /// For the only core of a machine. Returns true at the breakpoint, and false when the kernel has finished.
  bool run(Breakpoint breakpoint);

  /// For one core of several. A step is the interrupts that are due, one attempt, and the kernel's work that follows
  /// from it, up to a retry if that can be made at once. An idle machine may skip ahead, but not beyond `limit`.
  /// Returns false when the kernel has finished.
  bool step(Duration limit);

  /// The rest of a step whose attempt a JointSlice has made.
  bool end_step(const Reference* trap, Duration limit);

  /// When its next step is due. It is kNever for a core that only the kernel can wake.
  Duration next_turn() const { return is_asleep_ ? std::max(time_.now(), next_interrupt()) : time_.now(); }

  /// See InterCorePort.
  void wake(Duration moment);
  void interrupt(Duration moment, Duration cost);

  /// Later transactions carry this payload's offset, data and byte enables.
  tlm::tlm_generic_payload& payload() { return payload_; }

  /// Lets the CPU idle while its host's time goes on. Interrupts wait for the next run().
  void pause_until(Duration moment) { time_.idle_until(moment); }

  CoreId id() const { return id_; }
  CpuTime& time() { return time_; }
  std::uint64_t references() const { return references_; }

 private:
  friend class JointSlice;

  /// How far a run of references has come.
  struct Progress {
    std::size_t done = 0;
    std::uint64_t references = 0;  ///< with those that condensed ones stand for
    bool has_trapped = false;
  };

  Duration next_transfer() const {
    if (id_ != CoreId::first) return kNever;
    return std::min({wiring_.disk.due(), wiring_.file_disk.due(), wiring_.devices.due()});
  }
  Duration next_interrupt() const { return std::min(next_transfer(), wiring_.clock.due()); }
  void take_interrupts();
  void take_finished_requests(Disk& disk);
  void take_finished_clients();
  void take_tick();
  void sleep(Duration limit);
  void skip_resting_ticks(Duration limit);
  void skip_ticks(Duration until, Duration cost);

  bool dispatch_one(Duration limit);
  bool execute(const Slice& slice, Duration deadline);
  bool execute_references(Context& context, std::uint64_t most, Duration deadline);
  bool end_slice(const Reference* trap);
  Batch take_done(Context& context, std::size_t count, std::uint64_t references);
  std::uint64_t execute_one(Context& context, std::size_t index, std::size_t position, Frame& frame);
  Pace take_up(Context& context) {
    context_ = &context;
    return pace_ = context.pace.value_or(machine_pace_);
  }
  Progress execute_exact(Context& context, std::span<const Reference> references, Duration deadline);
  Progress execute_condensed(Context& context, std::size_t count, std::uint64_t most, Duration deadline);
  std::size_t execute_hits(CpuCounters& counters, std::span<const Reference> references, Frame* frames,
                           Duration deadline);
  void compute(Context& context, std::uint64_t most, Duration deadline);
  void charge_hits(CpuCounters& counters, std::uint64_t references, std::uint64_t instructions);
  bool attempt(Context& context, const Reference& reference, Frame& frame);
  Translation transact(const Reference& reference);

  CoreId id_;
  Wiring wiring_;
  Translator& translator_;
  Pace machine_pace_;
  Context* context_ = nullptr;  ///< this and the next: of the running thread
  Pace pace_;
  Coupling coupling_;
  bool waits_after_attempts_;
  bool refills_in_kernel_;
  bool is_asleep_;
  std::size_t longest_slice_ = kLongestSlice;
  Supervisor* kernel_ = nullptr;
  CpuTime time_;
  std::uint64_t references_ = 0;
  std::array<Frame, kLongestSlice> frames_{};
  std::vector<DiskRequest> finished_requests_;
  std::vector<ThreadId> finished_clients_;
  tlm::tlm_generic_payload payload_;
  ReferenceExtension* extension_;  ///< owned by the payload
};

}  // namespace pagelab
