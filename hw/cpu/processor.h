#pragma once

#include "hw/cpu/joint_slice.h"

namespace pagelab {

/// Runs all the cores in one SystemC thread.
///
/// Several cores take turns, a step at a time, in the order of their local times, with ties going to the lower core. So
/// no core is ever ahead of a shootdown that is meant for it. One core has no turns to keep, and runs whole slices.
class Processor final : public InterCorePort {
 public:
  Processor(std::size_t cores, Coupling coupling) : coupling_(coupling), turns_(cores) {}

  void add(Cpu& cpu);
  void install(Supervisor& kernel);

  /// The kernel hears of at most this many references at a time. It changes the host's speed, and no result.
  void limit_slices(std::size_t references);

  /// Runs in the calling SystemC thread. Returns true at the breakpoint, and false when the kernel has finished.
  bool run(Breakpoint breakpoint);

  /// Lets every core idle until the latest has ended its step, so that all have the same time.
  void bring_level();

  /// The time that every core has reached.
  Duration now() const { return cpus_.size() == 1 ? cpus_.front()->time().now() : reached_; }
  std::uint64_t references() const { return cpus_.size() == 1 ? cpus_.front()->references() : references_; }

  void wake(CoreId core, Duration moment) override;
  void interrupt(CoreId core, Duration moment, Duration cost) override;

 private:
  bool take_turns(Breakpoint breakpoint);
  void update_turn(const Cpu& cpu) { turns_.set(cpu.id(), cpu.next_turn()); }

  Coupling coupling_;
  std::vector<Cpu*> cpus_;
  Supervisor* kernel_ = nullptr;
  Turns turns_;
  JointSlice joint_slice_{cpus_, turns_};
  std::size_t longest_slice_ = JointSlice::kLongest;
  Duration reached_{};
  std::uint64_t references_ = 0;
};

}  // namespace pagelab
