#include "base/containers/page_map.h"

#include <gtest/gtest.h>

#include <map>

#include "base/random.h"

namespace pagelab {

/// There are enough pages to fill several of the arena's largest blocks.
TEST(PageMap, AgreesWithAnOrderedMapAndNeverMovesAnElement) {
  Random random(1);
  PageMap<std::uint64_t> map;
  std::map<Page, const std::uint64_t*> places;
  for (int i = 0; i < 100'000; ++i) {
    const Page page{i % 2 == 0 ? random.below(1'000'000) : random.bits() >> 4};
    map[page] = number(page) + 1;
    places.emplace(page, &map[page]);
  }
  for (const auto& [page, place] : places) ASSERT_EQ(map.find(page), place);
  std::size_t made = 0;
  map.for_each([&](Page page, std::uint64_t value) { made += value == number(page) + 1 ? 1 : 0; });
  EXPECT_EQ(made, places.size());
  EXPECT_EQ(map.find(Page{2'000'000}), nullptr);
}

}  // namespace pagelab
