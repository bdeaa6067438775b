#pragma once

#include <deque>

#include "os/check/audit.h"
#include "os/check/checker.h"
#include "os/frames/overhead.h"
#include "os/process/device_io.h"
#include "os/process/system_calls.h"

namespace pagelab {

/// The kernel's entry points. It owns the processes and its parts, and routes traps, calls and interrupts among them.
class Kernel final : public Supervisor {
 public:
  /// `programs` must be a set-up that can work; the scenario's checks see to that.
  Kernel(Platform platform, std::vector<Program> programs, bool check);

  void on_core(CoreId core) override { platform_.run_on(core); }
  Slice dispatch() override;
  Slice undisturbed_slice(CoreId core) override;
  void on_retire(const Batch& done, std::span<Frame> frames) override;
  void on_joint_retire(std::span<const CoreProgress> cores, std::span<Frame> frames) override;
  bool on_trap(const Reference& reference) override;
  void on_call(const Event& call) override;
  void on_exit() override;
  void on_slice_end() override;
  void before_transfers() override { platform_.lock(); }
  void on_disk(const DiskRequest& request) override;
  void on_device(ThreadId client) override;
  void on_tick() override;
  std::optional<Duration> resting_tick_cost() const override;

  bool has_finished() const { return lifecycle_.living() == 0; }
  std::deque<Process>& processes() { return processes_; }
  KernelTables tables() { return {processes_, frames_, swap_, objects_, mapper_, pools_}; }
  const Overhead& overhead() const { return overhead_; }
  const Platform& platform() const { return platform_; }
  Pressure pressure_until(Duration moment) const { return scheduler_.pressure_until(moment); }

  /// With --check, holds the tables against each other now. It also does so by itself from time to time.
  void audit();

 private:
  /// How things stood when a thread entered the kernel.
  struct Entry {
    Duration time;
    std::uint64_t replacements;
  };

  Entry enter();
  void equip_processes();
  Thread* next_thread();
  static Slice slice_for(Thread& thread);
  void deliver_input(Thread& thread);
  bool fault(Thread& thread, const Reference& reference);
  bool go_on_or_block(Thread& thread, const Entry& entry);
  void note_progress(Process& process);
  void note_references(Thread& thread, const Batch& done);
  void follow_working_set(Process& process);
  void on_local_tick();
  void leave();
  void finish_entry();

  Platform platform_;
  std::deque<Process> processes_;
  std::vector<Thread*> threads_;  ///< by id
  std::unique_ptr<Checker> checker_;

  // Each part uses only those above it.
  Tlbs tlbs_{platform_};
  Scheduler scheduler_{platform_, tlbs_};
  FrameWaiters waiters_;
  FrameTable frames_{platform_.hardware.memory.user_frames(), waiters_, platform_.hardware.page_table.huge_bits};
  SwapSpace swap_{platform_.config.cluster};
  ObjectTable objects_{frames_, swap_, processes_.size()};
  Mapper mapper_{platform_, frames_, tlbs_};
  Overhead overhead_{platform_, processes_, frames_, mapper_, swap_};
  PagingIo io_{platform_, frames_, swap_};
  Oracle oracle_{processes_, platform_.hardware.memory.page_size};
  Pools pools_{{platform_, frames_, mapper_, io_, oracle_}, waiters_};
  Reclaimer reclaimer_{platform_, frames_, mapper_, pools_, io_};
  Residents residents_{platform_, pools_, reclaimer_};
  Allocator& allocator_ = residents_.allocator();
  PageCache cache_{platform_, frames_, objects_, pools_.uncounted()};
  VirtualMemory memory_{platform_, objects_, cache_, mapper_, pools_, oracle_};
  Pager pager_{{platform_, frames_, objects_, mapper_, pools_, reclaimer_, io_, scheduler_}};
  Prepager prepager_{{platform_, frames_, mapper_, pools_, reclaimer_, cache_, memory_, pager_, allocator_}};
  HugePages huge_pages_{platform_, frames_, mapper_, memory_, pager_};
  FaultHandler faults_{
      {platform_, frames_, waiters_, mapper_, pools_, reclaimer_, memory_, pager_, prepager_, huge_pages_, allocator_}};
  Swapper swapper_{{platform_, frames_, io_, reclaimer_, pager_, prepager_, scheduler_, residents_}, processes_.size()};
  Lifecycle lifecycle_{platform_, processes_, scheduler_, memory_, swapper_, oracle_};
  SystemCalls calls_{{platform_, lifecycle_, memory_, cache_, pools_, faults_, oracle_, checker_.get()}};
  DeviceIo devices_{platform_, frames_, pools_, scheduler_, checker_.get()};

  bool has_booted_ = false;
  Transfer last_reference_;
  std::vector<Process*> ran_since_tick_;
  std::vector<Page> expired_;
  bool ticks_only_preempt_ = false;  ///< no policy, allocator or controller counts them
  unsigned idle_ticks_ = 0;
  Duration last_tick_cost_{};
  std::uint64_t until_audit_ = 0;
};

}  // namespace pagelab
