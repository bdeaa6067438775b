// What the kinds of exercise share: drawing lots, and writing answers.
#pragma once

#include <initializer_list>

#include "base/reference.h"
#include "lab/classroom/exercises/exercise.h"

namespace pagelab::exercises {

using Numbers = std::vector<std::uint64_t>;

/// From `least` to `most`, both included.
std::uint64_t between(Random& random, std::uint64_t least, std::uint64_t most);

template <class Value>
Value one_of(Random& random, std::initializer_list<Value> choices) {
  return choices.begin()[random.below(choices.size())];
}

/// `count` different numbers from `least` to `most`, in random order.
Numbers different_numbers(Random& random, std::size_t count, std::uint64_t least, std::uint64_t most);

/// References to the `pages`, with no page twice in a row.
Numbers string_over(Random& random, std::size_t length, const Numbers& pages);

std::size_t count_different(const Numbers& numbers);

std::string joined(const Numbers& numbers, std::string_view joint = " ");

SourceFactory loads_of(const Numbers& pages);

ExercisePart whole_number_part(std::string prompt, std::uint64_t answer);

/// The answer is rounded to two decimals, and any within half a percent is right.
ExercisePart real_number_part(std::string prompt, double answer);

ExercisePart hexadecimal_part(std::string prompt, std::uint64_t answer);

/// The answer lists the pages from the lowest.
ExercisePart page_set_part(std::string prompt, Numbers pages);

}  // namespace pagelab::exercises
