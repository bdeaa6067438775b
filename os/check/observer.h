#pragma once

#include <memory>
#include <string_view>

#include "base/event.h"
#include "hw/disk/request.h"

namespace pagelab {

struct Process;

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
};

struct PageEvent {
  Step step;
  const Process& process;  ///< the one that faults, or whose page it is
  Page page;
  Frame frame;
  std::string_view file;  ///< if it is not empty, `page` counts from the start of this file
};

/// Watches the kernel, and changes nothing. Times never go back from call to call.
class Observer {
 public:
  virtual ~Observer() = default;

  /// The process has entered its present state.
  virtual void on_state(Duration /*now*/, const Process& /*process*/) {}
  virtual void on_page(Duration /*now*/, const PageEvent& /*event*/) {}

  /// The process has begun a system call.
  virtual void on_call(Duration /*now*/, const Process& /*process*/, const Event& /*call*/) {}
  virtual void on_submit(Duration /*now*/, const DiskRequest& /*request*/) {}
  virtual void on_finish(Duration /*now*/, const DiskRequest& /*request*/) {}
  virtual void on_end(Duration /*now*/) {}
};

/// Tells each step to spdlog, at the debug level.
std::unique_ptr<Observer> make_fault_log();

}  // namespace pagelab
