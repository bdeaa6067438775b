#pragma once

#include <memory>
#include <string_view>

#include "base/event.h"
#include "hw/config.h"
#include "hw/disk/request.h"

namespace pagelab {

struct Process;
struct Thread;

/// The steps of a fault, and what else happens to a page.
enum class Step : std::uint8_t {
  trap,
  wait_for_frame,
  evict,
  write,
  read,
  zero_fill,
  copy,
  reclaim,
  arrive,
  restart,
  huge_fill,
  huge_split,
};

struct PageEvent {
  Step step;
  const Process& process;  ///< the one that faults, or whose page it is
  Page page;
  Frame frame;
  std::string_view file;           ///< if it is not empty, `page` counts from the start of this file
  const Thread* thread = nullptr;  ///< the one that traps
};

/// Watches the kernel, and changes nothing. Times never go back from call to call.
class Observer {
 public:
  virtual ~Observer() = default;

  /// The thread has entered its present state.
  virtual void on_state(Duration /*now*/, const Thread& /*thread*/) {}
  virtual void on_page(Duration /*now*/, const PageEvent& /*event*/) {}

  /// One core interrupts another, to have it drop entries from its TLBs.
  virtual void on_shootdown(Duration /*now*/, CoreId /*from*/, CoreId /*to*/) {}

  /// The thread has begun a system call.
  virtual void on_call(Duration /*now*/, const Thread& /*thread*/, const Event& /*call*/) {}
  virtual void on_submit(Duration /*now*/, const DiskRequest& /*request*/) {}
  virtual void on_finish(Duration /*now*/, const DiskRequest& /*request*/) {}
  virtual void on_end(Duration /*now*/) {}
};

/// Tells each step to spdlog, at the debug level.
std::unique_ptr<Observer> make_fault_log(bool names_cores);

}  // namespace pagelab
