#include "workloads/generators/generator.h"

#include <gmock/gmock.h>

#include <set>

#include "base/names.h"
#include "tests/support/strings.h"
#include "workloads/traces/streams.h"

namespace pagelab {
namespace {

using testing::ElementsAre;

SourceFactory generated(const char* name, const Pattern& pattern, std::uint64_t stream = 0) {
  const auto kinds = pattern_kinds();
  const Generator generator = find_named(kinds, "pattern", name).make(pattern, PageSize(Bytes{16}));
  return [=] { return generate(generator, pattern, 1, stream); };
}

std::vector<Reference> take(const SourceFactory& open, std::uint64_t count) {
  return test::drained(*first_of(open, count)());
}

std::vector<std::uint64_t> pages_of(const SourceFactory& open, std::uint64_t count) {
  std::vector<std::uint64_t> pages;
  for (const Reference& reference : take(open, count)) pages.push_back(number(reference.page));
  return pages;
}

std::vector<double> shares_of(const char* name, const Pattern& pattern) {
  std::vector<double> shares(pattern.pages);
  for (const std::uint64_t page : pages_of(generated(name, pattern), 100'000)) shares.at(page) += 1e-5;
  return shares;
}

auto about(const std::vector<double>& shares) { return testing::Pointwise(testing::DoubleNear(0.005), shares); }

}  // namespace

TEST(Generators, DrawPagesAsOftenAsTheirLawsSay) {
  EXPECT_THAT(shares_of("uniform", {.pages = 4}), about({0.25, 0.25, 0.25, 0.25}));
  EXPECT_THAT(shares_of("zipf", {.pages = 4}), about({0.48, 0.24, 0.16, 0.12}));
  EXPECT_THAT(shares_of("zipf", {.pages = 2, .skew = 2}), about({0.8, 0.2}));
  EXPECT_THAT(shares_of("hot-cold", {.pages = 5}), about({0.8, 0.05, 0.05, 0.05, 0.05}));
}

TEST(Generators, WalkInOrder) {
  EXPECT_THAT(pages_of(generated("sequential", {.pages = 3, .repeat = 2}), 7), ElementsAre(0, 0, 1, 1, 2, 2, 0));
  EXPECT_THAT(pages_of(generated("matrix", {.rows = 3, .columns = 2}), 7), ElementsAre(0, 0, 1, 1, 2, 2, 0));
  EXPECT_THAT(pages_of(generated("matrix", {.rows = 3, .columns = 2, .order = MatrixOrder::column}), 7),
              ElementsAre(0, 1, 2, 0, 1, 2, 0));
}

TEST(Generators, PhasesKeepToOneLocalityAtATime) {
  const auto pages = pages_of(generated("phases", {.pages = 1'000'000, .locality = 5, .phase_length = 1000}), 100'000);
  EXPECT_EQ(std::set(pages.begin(), pages.begin() + 500).size(), 5U);
  EXPECT_NEAR(static_cast<double>(std::set(pages.begin(), pages.end()).size()), 5 * 100, 50);
}

TEST(Generators, StoreAsOftenAsAskedAndNeverToText) {
  const auto all = take(generated("uniform", {.pages = 10, .writes = 0.25, .text_pages = 2}), 100'000);
  EXPECT_NEAR(static_cast<double>(std::ranges::count(all, Access::store, &Reference::access)), 20'000, 500);
  EXPECT_TRUE(
      std::ranges::all_of(all, [](const Reference& r) { return (r.access == Access::fetch) == (number(r.page) < 2); }));
  EXPECT_EQ(pages_of(generated("uniform", {.writes = 0.5}), 999), pages_of(generated("uniform", {}), 999));
  EXPECT_NE(pages_of(generated("uniform", {}, 1), 999), pages_of(generated("uniform", {}, 2), 999));
}

TEST(Streams, LoopFromAnOffset) {
  for (const std::uint64_t length : {3, 5000}) {
    const auto pages =
        pages_of(looping(first_of(generated("sequential", {.pages = 9999}), length), length - 1), 12'000);
    for (std::size_t i = 0; i < 12'000; ++i) ASSERT_EQ(pages.at(i), (i + length - 1) % length);
  }
}

}  // namespace pagelab
