#pragma once

#include "os/frames/pools.h"
#include "os/process/scheduler.h"

namespace pagelab {

class Checker;

/// A process's input and output on other devices than the disks.
///
/// The buffer is the page of its last reference. The device fills it if that was a store, and else reads it.
class DeviceIo {
 public:
  DeviceIo(Platform& platform, FrameTable& frames, Pools& pools, Scheduler& scheduler, Checker* checker)
      : platform_(platform), frames_(frames), pools_(pools), scheduler_(scheduler), checker_(checker) {}

  /// Starts a transfer for the running thread, and blocks it.
  void start(Thread& thread, const Transfer& transfer);

  /// The device's interrupt. Input through a kernel buffer stays in Thread::transfer, for copy_out().
  void finish(Thread& thread);

  /// Copies that input to the thread's page, which is in `frame`.
  void copy_out(Thread& thread, Frame frame);

 private:
  void touch(Thread& thread, Frame frame);

  Platform& platform_;
  FrameTable& frames_;
  Pools& pools_;
  Scheduler& scheduler_;
  Checker* checker_;
};

}  // namespace pagelab
