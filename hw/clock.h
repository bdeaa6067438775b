#pragma once

#include "hw/interrupter.h"

namespace pagelab {

/// Interrupts at each multiple of its period. Like a real timer it has one pending bit: ticks that fall while one is
/// pending or being served are lost.
///
/// A tick enters SystemC's queue only when its core comes to it. So the ticks that an idle core skips cost nothing, and
/// the clock does not keep a host's simulation going.
class Clock : public Interrupter {
 public:
  Clock(const sc_core::sc_module_name& name, Duration period) : Interrupter(name), period_(period) {}

  Duration period() const { return period_; }

  /// Yields to SystemC until the tick that is due.
  void await_tick() {
    start_timer();
    catch_up(due());
  }

  /// Acknowledges the tick, and arms the first one after `now`.
  void rearm(Duration now) {
    acknowledge();
    publish((now / period_ + 1) * period_);
  }

  /// No tick comes until the next rearm().
  void stop() {
    acknowledge();
    publish(kNever);
  }

 private:
  void on_event(Duration /*now*/) override {}

  Duration period_;
};

}  // namespace pagelab
