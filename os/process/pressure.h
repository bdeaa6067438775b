#pragma once

#include <pagelab/types.h>

#include <algorithm>

namespace pagelab {

/// Time lost for lack of memory, as Linux's pressure stall information counts it.
struct Pressure {
  Duration some{};  ///< at least one thread was stalled
  Duration full{};  ///< and no other thread could use the CPU
};

class PressureMeter {
 public:
  /// From `moment` on, this many more threads are stalled, and this many more can run and are not stalled.
  void change(Duration moment, int stalled, int productive) {
    sum_ = until(moment);
    since_ = std::max(since_, moment);
    stalled_ += stalled;
    productive_ += productive;
  }

  Pressure until(Duration moment) const {
    const Duration stall = stalled_ > 0 ? std::max(moment - since_, Duration{}) : Duration{};
    return {sum_.some + stall, sum_.full + (productive_ == 0 ? stall : Duration{})};
  }

 private:
  Pressure sum_;
  Duration since_{};
  int stalled_ = 0;
  int productive_ = 0;
};

}  // namespace pagelab
