// Each answer against a plain model that shares no code with the program.
#include <algorithm>
#include <map>

#include "tests/lab/classroom/asked.h"

namespace pagelab::test {
namespace {

TEST(Exercise, OfTranslationHasOneFault) {
  for_a_thousand_seeds("translation", 990, [](const Exercise& exercise) {
    const Values given = numbers_in(exercise.story);
    const std::uint64_t page_size = given[1];
    Values expected;
    int faults = 0;
    for (const ExercisePart& part : exercise.parts) {
      const std::uint64_t address = numbers_in(part.prompt)[0];
      const std::string& entry = exercise.table[1].at(1 + address / page_size);
      faults += entry == "-" ? 1 : 0;
      expected.push_back((entry == "-" ? given[2] : std::stoull(entry)) * page_size + address % page_size);
    }
    EXPECT_EQ(answers_of(exercise), expected);
    EXPECT_EQ(faults, 1);
  });
}

TEST(Exercise, OfTwoLevelsSplitsTheAddress) {
  for_a_thousand_seeds("two-level", 990, [](const Exercise& exercise) {
    const Values given = numbers_in(exercise.story);
    ASSERT_EQ(given.size(), 6U);
    const auto [bits, page_size, outer, inner, address, frame] =
        std::array{given[0], given[1], given[2], given[3], given[4], given[5]};
    EXPECT_EQ(outer * inner * page_size, std::uint64_t{1} << bits);
    EXPECT_EQ(answers_of(exercise), (Values{address / page_size / inner, address / page_size % inner,
                                            frame * page_size + address % page_size}));
  });
}

TEST(Exercise, OfATlbCountsItsHits) {
  for_a_thousand_seeds("tlb", 990, [](const Exercise& exercise) {
    const std::size_t sets = mentions(exercise.story, "direct") ? 4 : mentions(exercise.story, "fully") ? 1 : 2;
    std::vector<Values> tlb(sets);
    std::uint64_t hits = 0;
    for (const std::uint64_t address : string_of(exercise)) {
      const std::uint64_t page = address / numbers_in(exercise.story)[0];
      Values& set = tlb[page % sets];
      const bool is_hit = std::ranges::count(set, page) > 0;
      hits += is_hit ? 1 : 0;
      if (is_hit && mentions(exercise.story, "FIFO")) continue;
      std::erase(set, page);
      set.push_back(page);
      if (set.size() > 4 / sets) set.erase(set.begin());
    }
    Values held;
    for (const Values& set : tlb) held.insert(held.end(), set.begin(), set.end());
    EXPECT_EQ(answers_of(exercise)[0], hits);
    EXPECT_EQ(numbers_in(exercise.parts[1].answer), sorted_set(held));
  });
}

TEST(Exercise, OfAccessTimeFollowsTheFormula) {
  for_a_thousand_seeds("access-time", 600, [](const Exercise& exercise) {
    const Values values = numbers_in(exercise.story);
    const std::vector<double> given(values.begin(), values.end());
    const double access = given[0] + given[1] + (100 - given[3]) / 100 * given[2] * given[1];
    const auto with_one_fault_in = [&](double references) {
      return (access * (references - 1) + 1e6 * given[4]) / references;
    };
    EXPECT_NEAR(std::stod(exercise.parts[0].answer), access, 0.0051);
    EXPECT_NEAR(std::stod(exercise.parts[1].answer),
                with_one_fault_in(static_cast<double>(numbers_in(exercise.parts[1].prompt)[0])), 0.0051);
    const double references = std::stod(exercise.parts[2].answer);
    EXPECT_GT(with_one_fault_in(references - 1), 1.1 * access);
    EXPECT_LT(with_one_fault_in(references + 1), 1.1 * access);
  });
}

TEST(Exercise, OfTableSizeCountsTheTables) {
  for_a_thousand_seeds("table-size", 850, [](const Exercise& exercise) {
    const Values given = numbers_in(exercise.story);
    const std::uint64_t page_size = given[1];
    const std::uint64_t pages = (std::uint64_t{1} << given[0]) / page_size;
    const std::uint64_t entries = page_size / given[2];
    std::uint64_t levels = 0;
    std::uint64_t tables = 0;
    for (std::uint64_t reach = entries; reach <= pages; reach *= entries, ++levels)
      tables += reach == pages ? 1 : (given[3] + reach - 1) / reach + (given[4] + reach - 1) / reach;
    EXPECT_EQ(answers_of(exercise), (Values{pages * given[2] / 1024, levels, tables * page_size / 1024}));
  });
}

TEST(Exercise, OfPageSizeFindsTheLeastWaste) {
  for_a_thousand_seeds("page-size", 80, [](const Exercise& exercise) {
    const Values given = numbers_in(exercise.story);
    const auto waste = [&](std::uint64_t page) { return 1024 * given[0] / page * given[1] + page / 2; };
    std::multimap<std::uint64_t, std::uint64_t> by_waste;
    for (std::uint64_t page = 2; page < 1U << 30; page *= 2) by_waste.emplace(waste(page), page);
    const auto [least, best] = *by_waste.begin();
    EXPECT_EQ(by_waste.count(least), 1U) << "a tie is hidden";
    EXPECT_EQ(answers_of(exercise), (Values{waste(numbers_in(exercise.parts[0].prompt)[0]), best, least}));
  });
}

}  // namespace
}  // namespace pagelab::test
