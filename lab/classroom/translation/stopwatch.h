#pragma once

#include <functional>

#include "hw/disk/service_model.h"
#include "lab/classroom/translation/translation.h"

namespace pagelab {

/// The time of a machine with one process, which waits for each of its transfers. So there are no events to queue.
class Stopwatch {
 public:
  /// `on_tick` is the kernel's work at a clock interrupt.
  Stopwatch(const Scenario& scenario, std::function<void()> on_tick);

  void spend(Duration TimeParts::*part, Duration time);

  bool is_tick_due() const { return now_ >= next_tick_; }
  void take_tick_if_due();

  /// Starts to move one page, and returns when that will end.
  Duration start_transfer(Direction direction);

  /// Idles until a transfer ends, with any ticks on the way, and takes its interrupt.
  void wait_until(Duration end);

  /// The time since the last call.
  TimeParts lap();

 private:
  const Scenario& scenario_;
  std::function<void()> on_tick_;
  std::unique_ptr<ServiceModel> disk_;
  Duration now_{};
  Duration next_tick_;
  TimeParts lap_;
};

}  // namespace pagelab
