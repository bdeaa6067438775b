#include "workloads/traces/split.h"

#include <gtest/gtest.h>

#include "tests/workloads/traces/reading.h"

namespace pagelab::test {
namespace {

TEST(Split, GivesEachProcessItsOwnReferencesInOrder) {
  constexpr std::uint64_t kPages[] = {0, 1, 77, 1U << 30, UINT64_MAX};
  std::string text = "pid,op,page\n";
  for (std::uint64_t i = 0; i < 40'000; ++i)
    text += fmt::format("{},{},{}\n", i % 7 < 5 ? 0 : i % 50, "RWI"[i % 3], kPages[i * i % 11 % 5]);
  const auto trace = trace_from_text(text);
  std::vector<std::vector<Reference>> expected(50);
  for (const Reference& reference : all_references(*trace))
    expected.at(number(reference.space)).emplace_back(reference).space = Space{};

  const std::vector<SourceFactory> streams = split_by_process(*trace->read({}));
  ASSERT_EQ(streams.size(), expected.size());
  for (std::size_t reading = 0; reading < 2 * streams.size(); ++reading) {
    EXPECT_TRUE(drained(*streams[reading / 2]()) == expected[reading / 2]) << reading;
  }
}

}  // namespace
}  // namespace pagelab::test
