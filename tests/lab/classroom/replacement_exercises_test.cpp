// Each answer against a plain model that shares no code with the program.
#include <algorithm>
#include <map>

#include "tests/lab/classroom/asked.h"

namespace pagelab::test {
namespace {

/// `queue` has the next victim in front, but for OPT, which searches it.
std::uint64_t faults_by_hand(const std::string& prompt, const Values& string, std::size_t frames) {
  Values queue;
  std::map<std::uint64_t, bool> referenced;
  std::uint64_t faults = 0;
  for (auto now = string.begin(); now != string.end(); ++now) {
    const bool hits = std::ranges::count(queue, *now) > 0;
    if (hits && mentions(prompt, "LRU")) {
      std::erase(queue, *now);
      queue.push_back(*now);
    }
    if (!hits && queue.size() == frames) {
      while (mentions(prompt, "clock") && std::exchange(referenced[queue.front()], false))
        std::rotate(queue.begin(), queue.begin() + 1, queue.end());
      const auto next_use = [&](std::uint64_t page) { return std::find(now, string.end(), page); };
      queue.erase(mentions(prompt, "OPT") ? std::ranges::max_element(queue, {}, next_use) : queue.begin());
    }
    if (!hits) queue.push_back(*now);
    faults += hits ? 0 : 1;
    referenced[*now] = true;
  }
  return faults;
}

Values column_of_table(const Exercise& exercise, std::size_t column) {
  Values values;
  for (std::size_t row = 1; row < exercise.table.size(); ++row)
    values.push_back(std::stoull(exercise.table[row].at(column)));
  return values;
}

/// The index of the least value, which must be the only one so low.
std::uint64_t only_least(const Values& values) {
  EXPECT_EQ(std::ranges::count(values, std::ranges::min(values)), 1) << "a tie is hidden";
  return std::ranges::min_element(values) - values.begin();
}

TEST(Exercise, OfReplacementHasThreeDifferentCounts) {
  for_a_thousand_seeds("replacement", 990, [](const Exercise& exercise) {
    Values expected;
    for (const ExercisePart& part : exercise.parts)
      expected.push_back(faults_by_hand(part.prompt, string_of(exercise), numbers_in(exercise.story)[0]));
    EXPECT_EQ(answers_of(exercise), expected);
    EXPECT_EQ(sorted_set(expected).size(), 3U);
  });
}

TEST(Exercise, OfBeladyShowsTheAnomaly) {
  for_a_thousand_seeds("belady", 990, [](const Exercise& exercise) {
    Values expected;
    for (const ExercisePart& part : exercise.parts)
      expected.push_back(faults_by_hand(part.prompt, string_of(exercise), numbers_in(part.prompt)[0]));
    EXPECT_EQ(answers_of(exercise), expected);
    EXPECT_LT(expected[0], expected[1]);
  });
}

TEST(Exercise, OfAVictimHasNoTie) {
  for_a_thousand_seeds("victim", 990, [](const Exercise& exercise) {
    const Values loaded = column_of_table(exercise, 1);
    const Values r_bits = column_of_table(exercise, 3);
    Values classes = column_of_table(exercise, 4);
    Values spared = loaded;
    for (std::size_t i = 0; i < loaded.size(); ++i) {
      classes[i] += 2 * r_bits[i];
      spared[i] += 1000 * r_bits[i];
    }
    const Values expected{only_least(loaded), only_least(column_of_table(exercise, 2)), only_least(classes),
                          only_least(spared)};
    EXPECT_EQ(answers_of(exercise), expected);
    EXPECT_GE(sorted_set(expected).size(), 3U);
  });
}

TEST(Exercise, OfAgingTellsItFromNfu) {
  for_a_thousand_seeds("aging", 950, [](const Exercise& exercise) {
    Values shifted;
    Values summed;
    for (std::size_t page = 1; page < exercise.table[0].size(); ++page) {
      shifted.emplace_back();
      summed.emplace_back();
      for (const std::uint64_t r_bit : column_of_table(exercise, page)) {
        shifted.back() = shifted.back() / 2 + 128 * r_bit;
        summed.back() += r_bit;
      }
    }
    EXPECT_EQ(exercise.parts[0].answer.size(), 8U);
    EXPECT_EQ(std::stoull(exercise.parts[0].answer, nullptr, 2), shifted.at(numbers_in(exercise.parts[0].prompt)[0]));
    EXPECT_EQ(std::stoull(exercise.parts[1].answer), only_least(shifted));
    EXPECT_EQ(std::stoull(exercise.parts[2].answer), only_least(summed));
    EXPECT_NE(exercise.parts[1].answer, exercise.parts[2].answer);
  });
}

TEST(Exercise, OfWorkingSetsFollowsTheWindow) {
  for_a_thousand_seeds("working-set", 990, [](const Exercise& exercise) {
    const Values string = string_of(exercise);
    const std::size_t window = numbers_in(exercise.story)[0];
    const auto set_after = [&](std::size_t time) {
      return sorted_set(std::span(string).first(time).last(std::min(time, window)));
    };
    for (const ExercisePart& part : std::span(exercise.parts).first(2))
      EXPECT_EQ(numbers_in(part.answer), set_after(numbers_in(part.prompt)[0]));
    std::uint64_t faults = 0;
    for (std::size_t time = 0; time < string.size(); ++time)
      faults += 1 - std::ranges::count(set_after(time), string[time]);
    EXPECT_EQ(answers_of(exercise)[2], faults);
  });
}

TEST(Exercise, OfAllocationHandsOutEveryFrameWithNoTie) {
  for_a_thousand_seeds("allocation", 990, [](const Exercise& exercise) {
    const std::uint64_t frames = numbers_in(exercise.story)[0];
    Values sizes;
    std::uint64_t total = 0;
    for (const std::string& cell : std::span(exercise.table[1]).subspan(1))
      total += sizes.emplace_back(std::stoull(cell));
    Values quotas;
    Values shortfalls;  // from the next whole frame
    std::uint64_t left = frames;
    for (const std::uint64_t size : sizes) {
      left -= quotas.emplace_back(size * frames / total);
      shortfalls.push_back(total - size * frames % total);
    }
    for (; left > 0; --left) {
      const std::size_t next = only_least(shortfalls);
      ++quotas[next];
      shortfalls[next] = UINT64_MAX;
    }
    EXPECT_EQ(answers_of(exercise), quotas);
  });
}

}  // namespace
}  // namespace pagelab::test
