// Cases worked from the definitions, step by step. A capital letter is a store.
#include <gtest/gtest.h>

#include "lab/replay/replay.h"
#include "tests/support/errors.h"
#include "tests/support/strings.h"

namespace pagelab::test {
namespace {

struct Worked {
  ReplayResult result;
  std::string victims;

  /// The policy's state for each frame after `time` references.
  std::string states(std::size_t time) const {
    std::string text;
    for (const auto& held : result.steps.at(time - 1).frames) text += (text.empty() ? "" : " ") + held->state;
    return text;
  }
};

Worked work(const ReplayPoint& point, std::string_view string, ReplaySettings settings = {}) {
  settings.steps = true;
  Worked worked{replay(stream_of(letters(string)), point, settings)};
  for (const ReplayStep& step : worked.result.steps) {
    for (const PageId victim : step.victims) worked.victims += static_cast<char>(victim.page);
  }
  return worked;
}

TEST(Textbook, TheClassicString) {
  const std::string string = "70120304230321201701";
  const std::string reversed(string.rbegin(), string.rend());
  EXPECT_EQ(work({"fifo", 3}, string).result.faults, 15);
  for (const std::string& either : {string, reversed}) {
    EXPECT_EQ(work({"lru", 3}, either).result.faults, 12);
    EXPECT_EQ(work({"opt", 3}, either).result.faults, 9);
  }
}

TEST(Textbook, BeladysAnomaly) {
  for (const char* string : {"123412512345", "321032432104"}) {
    EXPECT_EQ(work({"fifo", 3}, string).result.faults, 9);
    EXPECT_EQ(work({"fifo", 4}, string).result.faults, 10);
  }
}

TEST(Textbook, OptAndLruOnLetters) {
  EXPECT_EQ(work({"opt", 4}, "abcd cadbebabcd").victims, "de");
  EXPECT_EQ(work({"lru", 4}, "abcd cadbebabcd").victims, "cde");
}

TEST(Textbook, TheMatrix) {  // the first four references put page k in frame k
  EXPECT_EQ(work({"lru-matrix", 4}, "1234 132412").states(10), "0011 1011 0000 0010");
  EXPECT_REFUSED(check_point({"lru-matrix", 4097}), "at most 4096 frames");
}

TEST(Textbook, LocalAndGlobalCounters) {
  // Pages 0-5 are A's, 6-12 B's and 13-15 C's. Each is used as often as its counter says, and then A faults.
  const std::vector<std::size_t> counters = {10, 7, 5, 4, 6, 3, 9, 4, 6, 2, 5, 6, 12, 3, 5, 6};
  const auto victim_among = [&](std::size_t pages) {
    std::string string;
    for (std::size_t page = 0; page < pages; ++page) string.append(counters[page], static_cast<char>('a' + page));
    return work({"lfu", pages}, string + "z").victims.at(0) - 'a';
  };
  EXPECT_EQ(victim_among(6), 5);       // A5
  EXPECT_EQ(victim_among(16), 6 + 3);  // B3
}

TEST(Worked, Mru) { EXPECT_EQ(work({"mru", 3}, "abcb d a e").victims, "ba"); }

TEST(Worked, Nru) {
  // After the first tick, and b's use: a is in class 1, b in 2, c in 0. So c leaves, then a. After the second tick,
  // b is in class 3, d in 2 and e in 0.
  for (std::uint64_t seed = 1; seed < 9; ++seed) {
    const Worked worked = work({"nru", 3}, "Abc bde Bdf", {.seed = seed});
    EXPECT_EQ(worked.states(4), "-M R- --");
    EXPECT_EQ(worked.victims, "cae");
    EXPECT_EQ(worked.result.writes, 1);
  }
}

TEST(Worked, AgingCounters) {
  const Worked worked = work({"aging:bits=3", 2}, "ab aa c", {.tick = 2});
  EXPECT_EQ(worked.states(4), "- 110 - 010");
  EXPECT_EQ(worked.victims, "b");
}

TEST(Worked, WorkingSet) {
  // At d's fault the time is 7: a is 4 old and b 5. If both are outside the window, the first loaded leaves.
  EXPECT_EQ(work({"working-set:window=3", 3}, "abacccc d", {.tick = 1}).victims, "a");
  EXPECT_EQ(work({"working-set:window=4", 3}, "abacccc d", {.tick = 1}).victims, "b");
  // If neither is, the older leaves. If no tick has cleared R, the first loaded does.
  EXPECT_EQ(work({"working-set:window=9", 3}, "abacccc d", {.tick = 1}).victims, "b");
  EXPECT_EQ(work({"working-set:window=9", 3}, "abacccc d", {.tick = 99}).victims, "a");
  EXPECT_REFUSED(check_point({"working-set:window=5ms", 3}), "replay has no time");
}

TEST(Worked, WsClock) {
  // d: a turn stamps all three at 3, and the first loaded leaves. e, at 7: b is old but dirty, so it is written and
  // passed, and c leaves. f: the hand stamps d and finds b clean.
  const Worked worked = work({"wsclock:window=2", 3}, "aBc dddd e f");
  EXPECT_EQ(worked.states(4), "R- -M@3< --@3");
  EXPECT_EQ(worked.states(8), "R-< --@3 R-");
  EXPECT_EQ(worked.victims, "acb");
  EXPECT_EQ(worked.result.writes, 1);
  EXPECT_EQ(work({"wsclock:window=99", 3}, "aBc dddd e f").victims, "abc");
}

TEST(Worked, EnhancedClock) {
  // d: the second turn clears every R, and the third finds b clean. e: no page is idle and clean, so the second turn
  // takes c. f: all have R again, and d is the first clean one.
  const Worked worked = work({"enhanced-clock", 3}, "AbC d e a f");
  EXPECT_EQ(worked.states(4), "-M R- -M<");
  EXPECT_EQ(worked.victims, "bcd");
  EXPECT_EQ(worked.result.writes, 1);
}

TEST(Worked, TwoHandedClock) {
  // d: the front hand writes b while the back one clears a, b and c and comes back to a. e: b was used, c was not.
  const Worked worked = work({"two-handed-clock:spread=1", 3}, "aBc d b e");
  EXPECT_EQ(worked.states(4), "R- --< --«");
  EXPECT_EQ(worked.victims, "ac");
  EXPECT_EQ(worked.result.writes, 1);
  // When the front hand clears, the first victim is the page at which it starts.
  EXPECT_EQ(work({"two-handed-clock:spread=1:clear=true", 3}, "abc d e a f").victims, "bcd");
  EXPECT_EQ(work({"two-handed-clock:spread=2:clear=true", 3}, "abc d").victims, "c");
}

TEST(Worked, Car) {
  // d: a is marked and moves to T2, so b leaves. b and c return from B1, which raises p to 2, as c and d leave.
  // e: T1 is empty; T2's hand spares a and takes b. b: T1 is under p, so c leaves, and p falls to 1. f: T1 is at p.
  const Worked worked = work({"car", 3}, "abca d b c a e b f");
  EXPECT_EQ(worked.states(5), "T2 T1 T1");
  EXPECT_EQ(worked.victims, "bcdbce");
}

TEST(Worked, ClockPro) {
  // a and b start hot, and c in test. c returns in its test period and turns hot; the hot hand spares a, demotes b and
  // ends d's test. e is hit in test and turns hot, so cold pages get two frames. The hot hand spares the marked c once,
  // and demotes a and then e, because c has moved behind it. a leaves.
  const Worked worked = work({"clock-pro", 3}, "abca d c e c e f");
  EXPECT_EQ(worked.states(4), "hot* hot test");
  EXPECT_EQ(worked.states(6), "hot cold hot");
  EXPECT_EQ(worked.states(9), "hot test* hot*");
  EXPECT_EQ(worked.states(10), "test cold hot");
  EXPECT_EQ(worked.victims, "cdba");
}

TEST(Worked, LirsAndClockProIgnoreImmediateRepeats) {
  const std::string once = "abcdeabfcdagbehcadbfgaceb";
  std::string thrice;
  for (const char page : once) thrice.append(3, page);
  for (const char* policy : {"lirs", "clock-pro"}) {
    EXPECT_EQ(work({policy, 4}, thrice).victims, work({policy, 4}, once).victims) << policy;
  }
  // a and b keep their frames, and c and d take turns in the third: 4 first touches, and 2 faults in each later lap.
  EXPECT_EQ(work({"lirs", 3}, "aabbccdd aabbccdd aabbccdd").result.faults, 8);
}

TEST(Worked, MfuAndMin) {
  // a has two uses and leaves for d. Then all have one, so b, the least recently used, leaves for a.
  EXPECT_EQ(work({"mfu", 3}, "aabcda").victims, "ab");
  EXPECT_EQ(work({"min", 3}, "70120304230321201701").result.faults, 9);
}

TEST(PolicyName, OfAnotherKindOfChoiceLeadsToItsKey) {
  EXPECT_REFUSED(work({"pff", 3}, "a"), "--set os.allocation=pff or --set os.load_control=pff");
  EXPECT_REFUSED(work({"local", 3}, "a"), "--set os.allocation=local");
  EXPECT_REFUSED(work({"bigram", 3}, "a"), "--prefetch bigram");
}

TEST(Worked, Linux) {
  // d: each page is found with R once, and a leaves. e: b is found with R again and is activated; c leaves. c refaults
  // at distance 1, which the active list covers. f: the inactive list is short, so b is deactivated; e leaves.
  // a refaults at distance 6, too far.
  const Worked worked = work({"linux", 3}, "abc d b e c f a");
  EXPECT_EQ(worked.states(7), "Ra -a* -i*");
  EXPECT_EQ(worked.states(9), "Ra Ri Ri");
  EXPECT_EQ(worked.victims, "acdeb");
}

TEST(Worked, Mglru) {
  // e: two agings leave a to d in generation 1 of 1 to 3. f: b has R and is promoted; c leaves. g: the youngest has
  // three pages of four, so aging opens generation 4; d leaves. h: two generations are left, so aging promotes e.
  const Worked worked = work({"mglru", 4}, "abcd e b f g e h");
  EXPECT_EQ(worked.states(7), "Rg3 -g3 Rg3 -g1");
  EXPECT_EQ(worked.states(10), "-g4 Rg5 -g3 -g4");
  EXPECT_EQ(worked.victims, "acdb");
}

TEST(Worked, Eelru) {
  // LRU until a's return shows a hit at position 5. Then e = 1 and l = 5 gain 3/4, and the most recent page leaves.
  EXPECT_EQ(work({"eelru", 4}, "abcde abcde a").victims, "abae");
}

TEST(Worked, LruWarlock) {
  EXPECT_EQ(work({"lru-warlock:share=50%", 2}, "abcada").victims, "bc");
  EXPECT_EQ(work({"lru-warlock:share=0", 2}, "abcada").victims, "abc");
}

TEST(Worked, TheLoadBit) {
  EXPECT_EQ(work({"clock", 2}, "abac").victims, "a");
  EXPECT_EQ(work({"clock", 2}, "abac", {.load_bit = false}).victims, "b");
}

TEST(Prefetch, ComesBeforeTheMissingPage) {
  const Worked worked = work({"lru", 2, "next"}, "a b c e");
  EXPECT_EQ(worked.victims, "abdc");
  EXPECT_EQ(worked.result.faults, 3);
  EXPECT_EQ(worked.result.prefetches, 3);
  EXPECT_EQ(worked.result.prefetches_used, 1);
}

TEST(Prefetch, LeavesAFrameForTheMissingPage) {
  EXPECT_EQ(work({"lru", 1, "next"}, "abc").result.prefetches, 0);
  const Worked worked = work({"mru", 3, "next:pages=8"}, "abc xyz");
  EXPECT_EQ(worked.result.faults, 2);
  EXPECT_EQ(worked.result.prefetches_used, 4);
}

TEST(Prefetch, AFirstUseIsNoHit) {
  const Worked worked = work({"arc", 2, "next"}, "abb");
  EXPECT_EQ(worked.states(2), "T1 T1");
  EXPECT_EQ(worked.states(3), "T2 T1");
}

TEST(Prefetch, GuessesAreNotPagesOfTheTrace) {
  EXPECT_EQ(replay_all(stream_of(letters("amx")), {{"opt", 4, "next"}}).pages, 3);
}

TEST(Prefetch, EachProcessHasItsOwnPagesAndGuesses) {
  References references = letters("aa bb cc dd aa bb");
  for (std::size_t i = 1; i < references.size(); i += 2) references[i].space = Space{1};
  const Replayed replayed = replay_all(stream_of(references), {{"lru", 4}, {"lru+ng", 4}});
  EXPECT_EQ(replayed.pages, 8);
  EXPECT_EQ(replayed.results[0].faults, 12);
  EXPECT_EQ(replayed.results[1].faults, 10);  // each b comes with its own process's a
}

}  // namespace
}  // namespace pagelab::test
