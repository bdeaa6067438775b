#include "lab/study/fit_search.h"

#include <gtest/gtest.h>

#include <functional>
#include <set>

namespace pagelab::test {
namespace {

std::uint64_t searched_answer(std::uint64_t peak, const std::function<bool(std::uint64_t)>& is_fast) {
  FitSearch search(peak, 4 * peak + 64);
  std::set<std::uint64_t> tried;
  for (auto sizes = search.next_sizes(); !sizes.empty() && tried.size() < 200; sizes = search.next_sizes()) {
    for (const std::uint64_t frames : sizes) {
      if (!tried.insert(frames).second) return 0;
      search.add(frames, is_fast(frames));
    }
  }
  return search.answer();
}

TEST(FitSearch, FindsEveryThresholdWithinOnePercent) {
  for (const std::uint64_t peak : {1U, 7U, 100U, 3000U}) {
    for (std::uint64_t least = 1; least <= 2 * peak; ++least) {
      const std::uint64_t answer = searched_answer(peak, [&](std::uint64_t frames) { return frames >= least; });
      ASSERT_GE(answer, least) << peak;
      ASSERT_LE(answer, least + answer / 100) << peak;
    }
  }
}

TEST(FitSearch, StaysAboveASlowStretchOfLargerSizes) {
  for (std::uint64_t start = 3000; start < 8000; start += 37) {
    const std::uint64_t end = start * 12 / 10;
    const auto is_fast = [&](std::uint64_t frames) { return frames >= 1000 && (frames < start || frames >= end); };
    EXPECT_GE(searched_answer(10'000, is_fast), end);
  }
  // A narrow stretch is found if it lies just above the threshold.
  EXPECT_GE(
      searched_answer(10'000, [](std::uint64_t frames) { return frames >= 5000 && (frames < 5170 || frames > 5380); }),
      5381U);
}

}  // namespace
}  // namespace pagelab::test
