#pragma once

#include <deque>

#include "os/check/checker.h"
#include "os/process/device_io.h"
#include "os/process/swapper.h"
#include "os/vm/fault_handler.h"

namespace pagelab {

/// The kernel's entry points. It owns the processes and its parts, and routes each trap and interrupt among them.
class Kernel final : public Supervisor {
 public:
  /// `programs` must be a set-up that can work; the scenario's checks see to that.
  Kernel(Platform platform, std::vector<Program> programs, bool check);

  Slice dispatch() override;
  void on_retire(std::span<const Reference> references, std::span<Frame> frames) override;
  bool on_trap(const Reference& reference) override;
  void on_exit() override;
  void on_slice_end() override;
  void on_disk(const DiskRequest& request) override;
  void on_device(Space client) override;
  void on_tick() override;
  std::optional<Duration> resting_tick_cost() const override;

  bool has_finished() const { return living_ == 0; }
  std::deque<Process>& processes() { return processes_; }
  MemoryManager& memory() { return memory_; }
  const Allocator& allocator() const { return residents_.allocator(); }

  /// A process's accounts, complete up to now.
  Accounts accounts_of(const Process& process) const;

  /// With --check, holds the tables against each other now. It also does so by itself from time to time.
  void audit();

 private:
  void create_processes(std::vector<Program> programs);
  void boot();
  bool deliver_input(Process& process);
  bool fault(Process& process, const Reference& reference);
  void follow_working_set(Process& process);
  void end_process(Process& process, State state);
  void settle();
  void serve_waiters();

  Platform platform_;
  std::deque<Process> processes_;
  std::deque<AddressSpace> shared_;
  std::unique_ptr<Checker> checker_;
  Scheduler scheduler_;
  MemoryManager memory_;
  FrameSupply supply_;
  Residents residents_;
  Pager pager_;
  FaultHandler faults_;
  Swapper swapper_;
  DeviceIo devices_;

  bool has_booted_ = false;
  std::size_t living_ = 0;
  std::uint64_t major_faults_ = 0;
  Transfer last_reference_;
  std::vector<Process*> ran_since_tick_;
  std::vector<Page> expired_;
  bool ticks_only_preempt_ = false;  ///< no policy, allocator or controller counts them
  unsigned idle_ticks_ = 0;
  Duration last_tick_cost_{};
  std::uint64_t until_audit_ = 0;
};

}  // namespace pagelab
