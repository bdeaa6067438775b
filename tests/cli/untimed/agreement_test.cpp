// With one process, the timed kernel and `replay` drive a policy to the same victims.
#include <fmt/format.h>
#include <gtest/gtest.h>
#include <nlohmann/json.hpp>

#include "tests/cli/timed/commands.h"
#include "tests/support/strings.h"

namespace pagelab::test {
namespace {

TEST(RunAndReplay, AgreeForEveryPolicyWithoutTimeOrBackgroundWrites) {
  const Scratch scratch;
  std::string text;
  for (const Reference& reference : skewed(1, 2000, 40)) {
    text += fmt::format("{:05x}000 {}\n", 0xa0 + number(reference.page), reference.access == Access::store ? 'W' : 'R');
  }
  const std::string trace = scratch.write("skewed.trace", text);
  const auto compare = [&](const std::string& policies, const std::string& frames, std::size_t rows) {
    const nlohmann::json replayed = json_of_words({"replay", trace, "--frames", frames, "--policy", policies,
                                                   "--prefetch", "none,next:pages=3,bigram,trigram:profile=true"});
    ASSERT_EQ(replayed["rows"].size(), 4 * rows);
    for (const nlohmann::json& row : replayed["rows"]) {
      const nlohmann::json system = json_of_words({"run", trace, "--frames", row["frames"].dump(), "--policy",
                                                   row["policy"], "--prefetch", row["prefetch"]})["system"];
      EXPECT_EQ(system["faults"], row["faults"]) << row;
      EXPECT_EQ(system["disk_writes"], row["writes"]) << row;
      EXPECT_EQ(system["prefetches"], row["prefetches"]) << row;
    }
  };
  compare(
      "opt,fifo,random,lru,mru,lfu,lru-counter,lru-matrix,second-chance,clock,enhanced-clock,arc,car,lirs,clock-pro,"
      "sieve,2q,s3-fifo,linux,mglru,eelru,lru-war,lru-warlock,mfu,min",
      "14", 25);
  compare("lru", "1,2,3", 3);
}

}  // namespace
}  // namespace pagelab::test
