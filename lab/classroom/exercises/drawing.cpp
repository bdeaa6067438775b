#include "lab/classroom/exercises/drawing.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

namespace pagelab::exercises {
namespace {

class OneBlock final : public ReferenceSource {
 public:
  explicit OneBlock(const Numbers& pages) {
    for (const std::uint64_t page : pages) references_.push_back({Page{page}});
  }

  std::span<const Reference> next() override {
    return std::exchange(is_read_, true) ? std::span<const Reference>() : references_;
  }

 private:
  std::vector<Reference> references_;
  bool is_read_ = false;
};

}  // namespace

std::uint64_t between(Random& random, std::uint64_t least, std::uint64_t most) {
  return least + random.below(most - least + 1);
}

Numbers different_numbers(Random& random, std::size_t count, std::uint64_t least, std::uint64_t most) {
  Numbers numbers;
  while (numbers.size() < count) {
    const std::uint64_t next = between(random, least, most);
    if (std::ranges::count(numbers, next) == 0) numbers.push_back(next);
  }
  return numbers;
}

Numbers string_over(Random& random, std::size_t length, const Numbers& pages) {
  Numbers string;
  while (string.size() < length) {
    const std::uint64_t next = pages[random.below(pages.size())];
    if (string.empty() || string.back() != next) string.push_back(next);
  }
  return string;
}

std::size_t count_different(const Numbers& numbers) { return std::set(numbers.begin(), numbers.end()).size(); }

std::string joined(const Numbers& numbers, std::string_view joint) {
  return fmt::format("{}", fmt::join(numbers, joint));
}

SourceFactory loads_of(const Numbers& pages) {
  return [pages] { return std::make_unique<OneBlock>(pages); };
}

ExercisePart whole_number_part(std::string prompt, std::uint64_t answer) {
  return {std::move(prompt), std::to_string(answer), 0.0};
}

ExercisePart real_number_part(std::string prompt, double answer) {
  return {std::move(prompt), fmt::format("{}", std::round(100 * answer) / 100), std::round(answer / 2) / 100};
}

ExercisePart hexadecimal_part(std::string prompt, std::uint64_t answer) {
  constexpr std::size_t kMostDigits = 8;
  ExercisePart part{std::move(prompt), fmt::format("{:#x}", answer)};
  for (std::string digits = part.answer.substr(2); digits.size() <= kMostDigits; digits.insert(0, "0"))
    part.other_spellings.insert(part.other_spellings.end(), {"0x" + digits, digits});
  std::erase(part.other_spellings, part.answer);
  return part;
}

ExercisePart page_set_part(std::string prompt, Numbers pages) {
  std::ranges::sort(pages);
  return {std::move(prompt) + " List them from the lowest.",
          joined(pages),
          std::nullopt,
          {joined(pages, ","), joined(pages, ", ")}};
}

}  // namespace pagelab::exercises
