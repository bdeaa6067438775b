#include "hw/cpu/turns.h"

#include <gtest/gtest.h>

#include "base/random.h"

namespace pagelab {

TEST(Turns, AgreeWithASearchForTheEarliestCore) {
  Random random(1);
  for (const std::size_t cores : {2, 3, 16, 64}) {
    Turns turns(cores);
    std::vector<Duration> times(cores, kNever);
    turns.set(CoreId::first, times[0] = {});
    for (int step = 0; step < 5000; ++step) {
      const auto earliest = std::ranges::min_element(times);
      ASSERT_EQ(number(turns.first_core()), earliest - times.begin());
      ASSERT_EQ(turns.first_time(), *earliest);
      const Duration delay(static_cast<std::int64_t>(random.below(4)));
      if (random.below(2) == 0) {
        turns.delay_first(delay);
        *earliest += delay;
        continue;
      }
      const std::size_t core = random.below(cores);
      times[core] = core > 0 && random.below(4) == 0 ? kNever : *earliest + delay;
      turns.set(static_cast<CoreId>(core), times[core]);
    }
  }
}

}  // namespace pagelab
