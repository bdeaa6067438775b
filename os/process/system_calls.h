#pragma once

#include "os/process/lifecycle.h"
#include "os/vm/fault_handler.h"

namespace pagelab {

class Checker;

/// Does what the events of a trace ask for.
class SystemCalls {
 public:
  struct Parts {
    Platform& platform;
    Lifecycle& lifecycle;
    VirtualMemory& memory;
    PageCache& cache;
    Pools& pools;
    FaultHandler& faults;
    Oracle& oracle;
    Checker* checker;
  };

  explicit SystemCalls(const Parts& parts);

  /// Does the running thread's call, or the next step of it. A `read` or `write` takes two steps for each page: one
  /// opens the thread's fault to get the page, and the other copies the data and closes it.
  void step(Thread& thread, const Event& call);

 private:
  void begin(Thread& thread, const Event& call);
  void begin_file_call(Thread& thread, const Event& call);
  void ask_for_page(Thread& thread, const Event& call);
  void copy_page(Thread& thread, const Event& call);
  PageSize page_size() const { return platform_.hardware.memory.page_size; }

  Platform& platform_;
  Lifecycle& lifecycle_;
  VirtualMemory& memory_;
  PageCache& cache_;
  Pools& pools_;
  FaultHandler& faults_;
  Oracle& oracle_;
  Checker* checker_;
};

}  // namespace pagelab
