#pragma once

#include "os/policy/load_control/controller.h"
#include "os/process/ledger.h"
#include "os/process/residents.h"
#include "os/storage/prepager.h"

namespace pagelab {

/// The upper scheduler. It brings processes into memory, with prepaging, and suspends and resumes them as the load
/// controller says. The best served leave and the least served return; so that none starves, it also rotates them.
class Swapper {
 public:
  struct Parts {
    Platform& platform;
    const FrameTable& frames;
    const PagingIo& io;
    Reclaimer& reclaimer;
    Pager& pager;
    Prepager& prepager;
    Scheduler& scheduler;
    Residents& residents;
  };

  Swapper(const Parts& parts, std::size_t processes);

  const LoadController* controller() const { return controller_.get(); }

  /// The suspended process that is next to return, of those that are not waiting for a device or a child; null if there
  /// is none.
  Process* next() const;

  /// Starts new processes.
  void admit(std::span<Process* const> processes);

  /// Consults the controller, at a tick. `major_faults` is the total so far.
  void review(std::uint64_t major_faults);

  /// The thread has ended, or is between two references. If its process is leaving, it stops here, and the last thread
  /// to stop takes the process out.
  void on_pause(Thread& thread) {
    if (thread.process.residence == Residence::leaving) continue_leaving(thread);
  }

  void on_exit(Process& process);

  /// Resumes the next process if it is due and the pages of those who left for it are written.
  void complete_resumption() {
    if (is_resuming_) try_resumption();
  }

 private:
  struct Record {
    std::uint64_t pages = 0;  ///< at its suspension
    bool wanted_more = false;
    Count cause = Count::suspensions_by_rule;
    std::vector<Page> to_prepage;
    Duration cpu_at_return = kNever;  ///< its CPU time when it was last brought back
  };

  Load load() const;
  bool fits(const Process& process, const Load& load) const;
  Duration rotation_interval(const Process& next, const Load& load) const;
  void make_room();
  bool is_harmless(const Process& process) const;
  bool awaits_first_turn(const Process& process) const;
  std::size_t suspend_some(std::size_t count, Count cause);
  void continue_leaving(Thread& thread);
  void swap_out(Process& process);
  void try_resumption();
  void enter(Process& process, std::span<const Page> pages);

  Platform& platform_;
  const FrameTable& frames_;
  const PagingIo& io_;
  Reclaimer& reclaimer_;
  Pager& pager_;
  Prepager& prepager_;
  Scheduler& scheduler_;
  Residents& residents_;
  std::unique_ptr<LoadController> controller_;
  Duration read_time_;
  std::vector<Record> records_;
  Ledger ledger_;
  std::vector<Process*> suspended_;
  const Process* newest_ = nullptr;  ///< the last to be resumed
  std::size_t leaving_ = 0;
  bool is_rotating_ = false;
  bool is_resuming_ = false;
  Duration last_swap_{};
  Duration written_by_{};  ///< when the pages of the last process to leave should all have been written
  std::uint64_t major_faults_ = 0;
};

}  // namespace pagelab
