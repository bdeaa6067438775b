#pragma once

#include <pagelab/error.h>

#include "base/limits.h"

namespace pagelab {

constexpr Duration kNever = Duration::max();

/// A core's local time, which runs ahead of SystemC's, and where it went. The three parts always sum to now().
class CpuTime {
 public:
  Duration now() const { return now_; }
  Duration user() const { return user_; }
  Duration kernel() const { return kernel_; }
  Duration idle() const { return idle_; }

  void spend_user(Duration time) { spend(user_, time); }
  void spend_kernel(Duration time) { spend(kernel_, time); }
  void idle_until(Duration moment) { spend(idle_, std::max(moment, now_) - now_); }

 private:
  void spend(Duration& part, Duration time) {
    if (time > limits::kTime - now_) [[unlikely]] {
      throw RunError("simulated time has passed its limit of 100 days; set run.duration or run.references");
    }
    part += time;
    now_ += time;
  }

  Duration now_{};
  Duration user_{};
  Duration kernel_{};
  Duration idle_{};
};

}  // namespace pagelab
