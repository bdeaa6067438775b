#include "os/policy/prefetch/prefetcher.h"

#include "tests/support/errors.h"
#include "tests/support/strings.h"

namespace pagelab::test {
namespace {

std::string guess_after(std::string_view spec, std::string_view seen, char missing, std::string_view whole = "") {
  const std::unique_ptr<Prefetcher> prefetcher = make_prefetcher(spec);
  if (prefetcher->needs_profile()) prefetcher->study(letters(whole));
  prefetcher->observe(letters(seen));
  std::vector<Page> guesses;
  prefetcher->guess(Page(missing), guesses);
  std::string text;
  for (const Page page : guesses) text += static_cast<char>(page);
  return text;
}

TEST(Prefetcher, NextReadsAhead) {
  EXPECT_EQ(guess_after("next", "", 'a'), "b");
  EXPECT_EQ(guess_after("next:pages=3", "", 'a'), "bcd");
  std::vector<Page> guesses;
  make_prefetcher("next")->guess(Page{~std::uint64_t{0}}, guesses);
  EXPECT_TRUE(guesses.empty());
}

TEST(Prefetcher, TheFirstToReachACountKeepsTheLead) {
  EXPECT_EQ(guess_after("bigram", "aaa", 'a'), "");
  EXPECT_EQ(guess_after("bigram", "ab ac", 'a'), "b");
  EXPECT_EQ(guess_after("bigram", "ab ac ac ab", 'a'), "c");
}

TEST(Prefetcher, AProfileIsAllThatItLearns) {
  EXPECT_EQ(guess_after("bigram:profile=true", "ab ab ab", 'a', "ac"), "c");
}

TEST(Prefetcher, TrigramsFallBackOnBigrams) {
  EXPECT_EQ(guess_after("trigram", "xab xab yac y", 'a'), "c");
  EXPECT_EQ(guess_after("trigram", "xab xab yac z", 'a'), "b");
}

TEST(Prefetcher, Names) {
  EXPECT_EQ(make_prefetcher("None"), nullptr);
  EXPECT_REFUSED(make_prefetcher("bigam"), "bigram");
  EXPECT_REFUSED(make_prefetcher("next:pages=0"), "next:pages");
}

}  // namespace
}  // namespace pagelab::test
