// With one process, the timed kernel and `replay` drive a policy to the same victims.
#include <fmt/format.h>
#include <gtest/gtest.h>
#include <nlohmann/json.hpp>

#include "tests/support/files.h"
#include "tests/support/program.h"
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
  const auto result = [](const std::vector<std::string>& words) {
    return nlohmann::json::parse(run_pagelab(words).out);
  };
  const nlohmann::json replayed = result(
      {"replay", trace, "--frames", "14", "--json", "--prefetch", "none,next:pages=3,bigram,trigram:profile=true",
       "--policy",
       "opt,fifo,random,lru,mru,lfu,lru-counter,lru-matrix,second-chance,clock,enhanced-clock,arc,car,lirs,clock-pro,"
       "sieve,2q,s3-fifo,linux,mglru,eelru,lru-war,lru-warlock"});
  ASSERT_EQ(replayed["rows"].size(), 23 * 4);
  for (const nlohmann::json& row : replayed["rows"]) {
    const nlohmann::json system = result(
        {"run", trace, "--frames", "14", "--json", "--policy", row["policy"], "--prefetch", row["prefetch"]})["system"];
    EXPECT_EQ(system["faults"], row["faults"]) << row;
    EXPECT_EQ(system["disk_writes"], row["writes"]) << row;
    EXPECT_EQ(system["prefetches"], row["prefetches"]) << row;
  }
}

}  // namespace
}  // namespace pagelab::test
