// Reads an exercise as a student does: from its words and its table, and from nothing else.
#pragma once

#include <gmock/gmock.h>

#include <cctype>
#include <set>

#include "lab/classroom/exercises/exercise.h"

namespace pagelab::test {

using Values = std::vector<std::uint64_t>;

/// Every number in a text, decimal or with 0x.
inline Values numbers_in(const std::string& text) {
  Values values;
  for (const char* at = text.c_str(); *at != '\0';) {
    char* end = const_cast<char*>(at) + 1;
    if (std::isdigit(static_cast<unsigned char>(*at)) != 0) values.push_back(std::strtoull(at, &end, 0));
    at = end;
  }
  return values;
}

inline bool mentions(const std::string& text, const std::string& words) {
  return text.find(words) != std::string::npos;
}

/// The list that follows the story's colon.
inline Values string_of(const Exercise& exercise) {
  return numbers_in(exercise.story.substr(exercise.story.find(':')));
}

inline Values answers_of(const Exercise& exercise) {
  Values answers;
  for (const ExercisePart& part : exercise.parts) answers.push_back(numbers_in(part.answer).at(0));
  return answers;
}

template <class Range>
Values sorted_set(const Range& range) {
  const std::set<std::uint64_t> set(range.begin(), range.end());
  return {set.begin(), set.end()};
}

/// Checks 1,000 seeds of a kind, of which at least `least_different` must give questions of their own.
template <class Check>
void for_a_thousand_seeds(const std::string& kind, std::size_t least_different, Check check) {
  std::set<std::pair<std::string, TextGrid>> questions;
  for (std::uint64_t seed = 1; seed <= 1000 && !testing::Test::HasFailure(); ++seed) {
    const Exercise exercise = make_exercise(kind, seed);
    SCOPED_TRACE("seed " + std::to_string(seed) + ": " + exercise.story);
    EXPECT_FALSE(exercise.conventions.empty() || exercise.working.empty());
    check(exercise);
    questions.emplace(exercise.story + exercise.parts.at(0).prompt, exercise.table);
  }
  EXPECT_GE(questions.size(), least_different);
}

}  // namespace pagelab::test
