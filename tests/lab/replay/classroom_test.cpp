// Replays that start from a given state, tick at marks, or give each process frames of its own.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <map>
#include <set>

#include "lab/replay/local_replay.h"
#include "lab/replay/variable_replay.h"
#include "lab/replay/without_repeats.h"
#include "os/policy/replacement/policies.h"
#include "tests/support/errors.h"
#include "tests/support/strings.h"

namespace pagelab::test {
namespace {

StartState state_of_letters(std::string_view text) {
  return parse_start_state(text, [](std::string_view name) { return PageId{Space{0}, Page(name.front())}; });
}

ReplayResult replay_from(std::string_view start, std::string_view string, const std::string& policy) {
  const StartState state = state_of_letters(start);
  return replay(stream_of(letters(string)), {policy, state.pages.size()}, {.tick = 100, .steps = true, .start = state});
}

std::string victims_in(const ReplayResult& result) {
  std::string victims;
  for (const ReplayStep& step : result.steps) {
    for (const PageId victim : step.victims) victims += static_cast<char>(victim.page);
  }
  return victims;
}

/// The pages of a step, from the top of its column.
std::string column_in(const ReplayStep& step) {
  std::string column(step.frames.size(), '.');
  for (const auto& held : step.frames) {
    if (held) column[held->line] = static_cast<char>(held->page.page);
  }
  return column;
}

TEST(StartState, OfPlainPagesIsAsIfTheyHadJustFaulted) {
  for (const PolicyKind& kind : policy_kinds()) {
    const Needs needs = choose_policy(kind.name, 6).needs;
    if (needs.profile) continue;  // its ranks count the loads, which the start leaves out of the stream
    for (std::uint64_t seed = 1; seed <= 20; ++seed) {
      References rest = skewed(seed, 120, 12);
      for (Reference& reference : rest) reference.page = Page{'a' + number(reference.page)};
      References whole = letters("f b d a e c");
      whole.insert(whole.end(), rest.begin(), rest.end());
      const ReplayResult loaded = replay(stream_of(whole), {kind.name, 6}, {.tick = 1000});
      const ReplayResult given =
          replay(stream_of(rest), {kind.name, 6}, {.tick = 1000, .start = state_of_letters("f b d a e c")});
      EXPECT_EQ(std::pair(given.faults + 6, given.writes), std::pair(loaded.faults, loaded.writes))
          << kind.name << ", seed " << seed;
    }
  }
}

TEST(StartState, GivesTimesBitsCountersAndTheHand) {
  const char* const times = "a:loaded=3:used=9 b:loaded=1:used=7 c:loaded=2:used=4";
  EXPECT_EQ(victims_in(replay_from(times, "xyz", "fifo")), "bca");
  EXPECT_EQ(victims_in(replay_from(times, "xyz", "lru")), "cba");
  EXPECT_EQ(victims_in(replay_from(times, "x", "mru")), "a");
  EXPECT_EQ(victims_in(replay_from("a:used=5 b:used=2 c:used=3", "xyz", "lru")), "bca");

  const char* const ring = "a:R=0 b:R=0:M=1 c:R=1:hand d:R=0:M=1";
  EXPECT_EQ(victims_in(replay_from(ring, "xyz", "clock")), "dab");
  EXPECT_EQ(victims_in(replay_from(ring, "xyz", "second-chance")), "dab");
  EXPECT_EQ(victims_in(replay_from(ring, "xy", "enhanced-clock")), "ab");
  EXPECT_EQ(victims_in(replay_from(ring, "x", "fifo")), "a");
  EXPECT_EQ(replay_from(ring, "xyz", "clock").writes, 2U);

  const char* const counters = "a:R=0:counter=00000110 b:R=0:counter=0b11 c:R=0:counter=10";
  for (const char* policy : {"aging", "nfu", "lfu"})
    EXPECT_EQ(victims_in(replay_from(counters, "x", policy)), "b") << policy;
  EXPECT_EQ(victims_in(replay_from(counters, "x", "mfu")), "c");
  EXPECT_EQ(replay_from(counters, "x", "aging").start.frames[2]->state, "- 00001010");
}

TEST(StartState, GivesTheAgesOfAWorkingSet) {
  // At 2204 with a window of 400, b and d are too old. Of those, b was loaded first, but it is modified.
  const char* const table = "now=2204 a:R=0:used=2003 b:R=0:M=1:used=1620 c:R=1:used=1213 d:R=0:used=1213";
  EXPECT_EQ(victims_in(replay_from(table, "x", "working-set:window=400")), "b");
  EXPECT_EQ(victims_in(replay_from(table, "x", "wsclock:window=400")), "d");
  EXPECT_EQ(victims_in(replay_from(table, "xyz", "working-set:window=1000")), "dba") << "with none too old, the oldest";
}

TEST(StartState, ThatCannotBeIsRefused) {
  EXPECT_REFUSED(replay(stream_of(letters("a")), {"lru", 2}, {.start = state_of_letters("a b c")}),
                 "3 pages do not fit in 2 frames");
  EXPECT_REFUSED(state_of_letters("a b a"), "listed twice");
  EXPECT_REFUSED(state_of_letters("a:loaded=9:used=3"), "before it is loaded");
  EXPECT_REFUSED(state_of_letters("a:used=9 b"), "page \"b\" has no `used`");
  EXPECT_REFUSED(state_of_letters("a:hand b:hand"), "second hand");
  EXPECT_REFUSED(state_of_letters("now=3 a:used=4"), "after now=3");
  EXPECT_REFUSED(state_of_letters("a:R=2"), "neither true nor false");
  EXPECT_REFUSED(state_of_letters("a:lodaed=2"), "did you mean \"loaded\"");
  EXPECT_REFUSED(state_of_letters("a R=1"), "names no page");
  EXPECT_REFUSED(state_of_letters(" , "), "lists no page");
  EXPECT_REFUSED(replay_from("a:counter=16", "a", "aging:bits=4"), "does not fit in the 4 bits");
}

TEST(TickMarks, MayComeFirstOrTogether) {
  const ReplaySettings settings{.steps = true, .start = state_of_letters("a b"), .tick_marks = {{0, 1, 1, 3}}};
  const ReplayResult result = replay(stream_of(letters("a b b a"), 2), {"aging:bits=4", 2}, settings);
  EXPECT_EQ(result.steps[0].ticks, 2U);
  EXPECT_EQ(result.steps.back().frames[0]->state, "R 0011");
  EXPECT_EQ(result.steps.back().frames[1]->state, "- 1001");
}

TEST(StepOrder, ShowsTheQueueOrTheStack) {
  const auto last_column = [](const char* policy, StepOrder order) {
    return column_in(
        replay(stream_of(letters("a b c d b e c")), {policy, 3}, {.steps = true, .order = order}).steps.back());
  };
  EXPECT_EQ(last_column("fifo", StepOrder::frames), "dec");
  EXPECT_EQ(last_column("fifo", StepOrder::queue), "edc");
  EXPECT_EQ(last_column("fifo", StepOrder::stack), "ced");
  EXPECT_EQ(last_column("lru", StepOrder::stack), "ceb");
  const ReplayResult spared =
      replay(stream_of(letters("a b c d b e")), {"second-chance", 3}, {.steps = true, .order = StepOrder::queue});
  EXPECT_EQ(column_in(spared.steps.back()), "ebd") << "b has gone round behind d";
}

TEST(LocalReplay, GivesEachProcessWhatItHasAlone) {
  References mixed = skewed(5, 600, 20);
  std::vector<References> own(3);
  for (std::size_t i = 0; i < mixed.size(); ++i) {
    const auto process = static_cast<std::uint32_t>(i / 7 % 3);
    own[process].push_back(mixed[i]);
    mixed[i].space = Space{process};
  }
  const std::vector<std::uint64_t> quotas{2, 5, 3};
  for (const char* policy : {"lru", "opt", "aging"}) {
    const ReplayResult local = LocalReplay(stream_of(mixed)).replay({policy}, quotas, {.steps = true});
    for (std::size_t i = 0; i < own.size(); ++i)
      EXPECT_EQ(local.faults_by_process[i], replay(stream_of(own[i]), {policy, quotas[i]}).faults);
    for (const ReplayStep& step : local.steps) {
      for (const PageId victim : step.victims) EXPECT_EQ(victim.space, step.reference.space);
    }
    std::string owners;
    for (const auto& held : local.steps.back().frames) owners += std::to_string(number(held->page.space));
    EXPECT_EQ(owners, "0011111222");
  }
}

TEST(VariableReplay, FollowsCasesWorkedByHand) {
  const auto sets = [](VariableRule rule) {
    const ReplaySettings settings{.steps = true, .order = StepOrder::stack, .start = state_of_letters("e d a")};
    std::string text;
    for (const VariableResult result = replay_variable(stream_of(letters("c c d b c e c e a d")), rule, settings);
         const ReplayStep& step : result.counts.steps)
      text += column_in(step).substr(0, column_in(step).find('.')) + (step.fault ? "! " : " ");
    return text;
  };
  EXPECT_EQ(sets({VariableRule::Kind::working_set, 4}), "cade! cad dca bdc! cbd ecbd! ceb ec aec! daec! ");
  EXPECT_EQ(sets({VariableRule::Kind::pff, 2}), "cade! cade dcae bdc! cbd ecbd! cebd ecbd aec! daec! ");
}

TEST(VariableReplay, HoldsExactlyTheWorkingSet) {
  for (std::uint64_t window = 1; window <= 40; ++window) {
    const References references = skewed(window, 300, 25);
    std::uint64_t faults = 0;
    std::size_t peak = 0;
    double sum = 0;
    std::set<Page> set;
    for (std::size_t time = 1; time <= references.size(); ++time) {
      faults += set.contains(references[time - 1].page) ? 0 : 1;
      set.clear();
      for (const Reference& reference : std::span(references).first(time).last(std::min(time, window)))
        set.insert(reference.page);
      peak = std::max(peak, set.size());
      sum += static_cast<double>(set.size());
    }
    const VariableResult result = replay_variable(stream_of(references), {VariableRule::Kind::working_set, window}, {});
    EXPECT_EQ(std::tuple(result.counts.faults, result.peak_frames, result.mean_frames),
              std::tuple(faults, peak, sum / 300));
  }
}

TEST(Repeats, AreDroppedAcrossBlocksAndKeepTheirStores) {
  for (const std::size_t block : {1, 2, 50}) {
    const SourceFactory open = without_repeats(stream_of(letters("a a A a b b a c C"), block));
    EXPECT_EQ(drained(*open()), letters("A b a C"));
  }
}

TEST(Guesses, CountAsUsedNextOnlyRightAfterTheirFault) {
  // a brings b, used at once. d brings e, used after a repeat. g brings h, never used. j brings k, used after a hit.
  const ReplayResult result = replay(stream_of(letters("a b d d e g j a k")), {"lru", 20, "next"});
  EXPECT_EQ(std::tuple(result.prefetches, result.prefetches_used, result.prefetches_used_next), std::tuple(4U, 3U, 1U));
}

}  // namespace
}  // namespace pagelab::test
