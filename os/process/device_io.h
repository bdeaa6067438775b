#pragma once

#include "os/frames/memory_manager.h"
#include "os/process/scheduler.h"

namespace pagelab {

class Checker;

/// A process's input and output on other devices than the paging disk.
///
/// The buffer is the page of its last reference. The device fills it if that was a store, and else reads it.
class DeviceIo {
 public:
  DeviceIo(Platform& platform, MemoryManager& memory, Scheduler& scheduler, Checker* checker)
      : platform_(platform), memory_(memory), scheduler_(scheduler), checker_(checker) {}

  /// Starts a transfer for the running process, and blocks it.
  void start(Process& process, const Reference& buffer, Frame frame);

  /// The device's interrupt. Input through a kernel buffer stays in Process::transfer, for copy_out().
  void finish(Process& process);

  /// Copies that input to the process's page, which is in `frame`.
  void copy_out(Process& process, Frame frame);

 private:
  void touch(Process& process, Frame frame);

  Platform& platform_;
  MemoryManager& memory_;
  Scheduler& scheduler_;
  Checker* checker_;
};

}  // namespace pagelab
