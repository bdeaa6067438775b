#pragma once

#include <pagelab/error.h>

#include <algorithm>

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

  /// Shortens the longest run, so that a sum of this many times still fits in a Duration.
  void allow_sums_of(std::uint64_t terms) { limit_ = limits::kTime / static_cast<std::int64_t>(terms); }

  /// These throw RunError at the end of the longest run.
  void spend_user(Duration time) { spend(user_, time); }
  void spend_kernel(Duration time) { spend(kernel_, time); }
  void idle_until(Duration moment) { spend(idle_, std::max(moment, now_) - now_); }

 private:
  void spend(Duration& part, Duration time) {
    if (time > limit_ - now_) [[unlikely]] {
      pass_limit();
    }
    part += time;
    now_ += time;
  }
  [[noreturn]] void pass_limit() const;

  Duration now_{};
  Duration user_{};
  Duration kernel_{};
  Duration idle_{};
  Duration limit_ = limits::kTime;
};

}  // namespace pagelab
