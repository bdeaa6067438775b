#include "lab/analysis/locality.h"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>
#include <algorithm>

#include "tests/support/strings.h"

namespace pagelab::test {
namespace {

Locality locality_of(const References& references, std::vector<std::uint64_t> windows = {}) {
  return measure_locality(*stream_of(references)(), std::move(windows));
}

TEST(Locality, TheTextbookWorkingSets) {
  const Locality locality = locality_of(letters("abacgafcgafdbg"), {4});
  std::string sizes;
  for (const auto& set : working_sets(locality.short_string, 4)) sizes += std::to_string(set.size());
  EXPECT_EQ(sizes, "12234344444444");
  EXPECT_DOUBLE_EQ(locality.working_set.at(0).mean_pages, 47.0 / 14);
}

RC_GTEST_PROP(Locality, MeanWorkingSetIsTheMeanOfTheSets, (std::uint64_t seed)) {
  const Locality locality = locality_of(skewed(seed, 90, 20), {7, 1, 30, 200});
  RC_ASSERT(locality.working_set.size() >= 4U);
  for (const Locality::WorkingSetSize& size : locality.working_set) {
    const auto sets = working_sets(locality.short_string, size.window);
    double total = 0;
    std::uint64_t faults = 0;
    for (std::size_t i = 0; i < sets.size(); ++i) {
      total += static_cast<double>(sets[i].size());
      faults += i == 0 || std::ranges::count(sets[i - 1], locality.short_string[i]) == 0;
    }
    RC_ASSERT(size.mean_pages == total / 90);
    RC_ASSERT(size.faults == faults);
  }
}

TEST(Locality, ALoopHasItsKneeAtItsLength) {
  const Locality locality = locality_of(letters("abcde abcde abcde Abcde xx"));
  EXPECT_EQ(locality.knee.frames, 5);
  EXPECT_DOUBLE_EQ(locality.knee.references_per_fault, 22.0 / 6);
  ASSERT_EQ(locality.reuse.size(), 4);  // 1, 2, 3-4, 5-8
  EXPECT_EQ(locality.reuse[0].references, 1);
  EXPECT_EQ(locality.reuse[3].references, 15);
  EXPECT_EQ(locality.pages_for_half, 3);
  EXPECT_EQ(locality.stores, 1);
  EXPECT_EQ(locality.written_pages, 1);
}

TEST(Locality, TheMapOfASweepIsADiagonalOfBoundedSize) {
  References sweep(8192);
  for (std::size_t i = 0; i < sweep.size(); ++i) sweep[i].page = Page{i * 1000};
  const AccessMap map = locality_of(sweep).map;
  EXPECT_EQ(map.references_per_column, 64);
  ASSERT_EQ(map.bands.size(), 64);
  for (std::size_t band = 0; band < 64; ++band) {
    std::vector<std::uint64_t> expected(128);
    expected[2 * band] = expected[2 * band + 1] = 64;
    EXPECT_EQ(map.bands[band].touched, expected);
  }
}

TEST(Locality, OverheadIsLeastAtTheRootOf2se) {
  const auto overhead = [](std::uint64_t page) {
    const PageOverhead parts = page_overhead(Bytes{1 << 20}, Bytes{8}, PageSize(Bytes{page}));
    return parts.table + parts.fragment;
  };
  EXPECT_EQ(best_page_bytes(Bytes{1 << 20}, Bytes{8}), 4096);
  EXPECT_EQ(overhead(4096), 4096);
  EXPECT_EQ(overhead(2048), 5120);
  EXPECT_EQ(overhead(8192), 5120);
}

}  // namespace
}  // namespace pagelab::test
