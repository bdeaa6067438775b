#pragma once

#include <systemc>

#include "hw/cpu/cpu_time.h"

namespace pagelab {

/// A device that works in SystemC's time and interrupts the CPU.
///
/// It publishes the time of its next event. That is how far the CPU may run ahead without yielding.
class Interrupter : public sc_core::sc_module {
 public:
  /// When the CPU has to attend: the time of the oldest event not yet acknowledged, or else of the next one.
  Duration due() const { return due_; }

  /// Yields to SystemC until the device has done all that it does up to and at `now`. For threads only.
  void catch_up(Duration now) {
    while (next_event_ <= now) sc_core::wait(raised_);
  }

  /// Lowers the interrupt line.
  void acknowledge() {
    raised_at_ = kNever;
    due_ = next_event_;
  }

 protected:
  explicit Interrupter(const sc_core::sc_module_name& name);

  /// Sets the time of the next event, which may be kNever.
  void schedule(Duration moment);

  /// The same in two steps: the CPU learns the time, and SystemC does.
  void publish(Duration moment) {
    next_event_ = moment;
    due_ = std::min(raised_at_, moment);
  }
  void start_timer();

  /// The event itself. The interrupt follows it.
  virtual void on_event(Duration now) = 0;

 private:
  SC_HAS_PROCESS(Interrupter);
  void fire();

  Duration next_event_ = kNever;
  Duration raised_at_ = kNever;
  Duration due_ = kNever;  ///< the earlier of the two
  sc_core::sc_event timer_;
  sc_core::sc_event raised_;
};

}  // namespace pagelab
