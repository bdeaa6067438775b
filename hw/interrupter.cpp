#include "hw/interrupter.h"

#include <utility>

#include "hw/sim_time.h"

namespace pagelab {

Interrupter::Interrupter(const sc_core::sc_module_name& name) : sc_module(name) {
  SC_METHOD(fire);
  sensitive << timer_;
  dont_initialize();
}

void Interrupter::schedule(Duration moment) {
  if (moment == next_event_) return;
  if (next_event_ != kNever) timer_.cancel();
  publish(moment);
  start_timer();
}

void Interrupter::start_timer() {
  if (next_event_ != kNever) timer_.notify(time_until(next_event_));
}

void Interrupter::fire() {
  const Duration now = std::exchange(next_event_, kNever);
  raised_at_ = due_;
  on_event(now);
  raised_.notify();
}

}  // namespace pagelab
