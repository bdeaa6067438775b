#include "lab/study/fit_search.h"

#include <algorithm>
#include <cmath>

namespace pagelab {
namespace {

constexpr double kAbovePeak = 1.03;  // a page-out daemon starts to evict before memory is full
constexpr double kStepDown = 0.85;
constexpr double kPrecision = 0.01;

std::uint64_t scaled_frames(std::uint64_t frames, double factor) {
  return static_cast<std::uint64_t>(std::max(1.0, std::floor(static_cast<double>(frames) * factor)));
}

std::vector<std::uint64_t> without_duplicates(std::vector<std::uint64_t> sizes) {
  sizes.erase(std::unique(sizes.begin(), sizes.end()), sizes.end());
  return sizes;
}

}  // namespace

std::uint64_t FitSearch::slow() const {
  const auto found = std::find_if(is_fast_.rbegin(), is_fast_.rend(), [](const auto& size) { return !size.second; });
  return found == is_fast_.rend() ? 0 : found->first;
}

std::uint64_t FitSearch::answer() const { return is_fast_.upper_bound(slow())->first; }

/// Most rounds have two sizes, so that two cores can work. They never depend on how many cores there are.
std::vector<std::uint64_t> FitSearch::next_sizes() const {
  const std::uint64_t low = slow();
  const std::uint64_t high = answer();
  if (low == 0 && high > 1) {
    const std::uint64_t first = is_fast_.size() == 1 ? std::min(scaled_frames(peak_, kAbovePeak) + 1, high - 1)
                                                     : scaled_frames(high, kStepDown);
    return without_duplicates({first, scaled_frames(first, kStepDown)});
  }
  if (high - low > scaled_frames(high, kPrecision)) {
    const std::uint64_t third = std::max<std::uint64_t>((high - low) / 3, 1);
    return without_duplicates({low + third, high - third});
  }
  // A slow size just above would overturn the answer. The sizes below only complete the chart.
  const std::vector<std::uint64_t> above = untried_around({1.02, 1.05, 1.1});
  return above.empty() ? untried_around({0.9, 0.75, 0.5}) : above;
}

std::vector<std::uint64_t> FitSearch::untried_around(std::initializer_list<double> factors) const {
  std::vector<std::uint64_t> sizes;
  for (const double factor : factors) {
    const std::uint64_t frames = scaled_frames(answer(), factor);
    const double nearness = std::abs(factor - 1) / 4;
    const auto tried = is_fast_.lower_bound(scaled_frames(answer(), factor - nearness));
    const bool has_neighbour = tried != is_fast_.end() && tried->first <= scaled_frames(answer(), factor + nearness);
    const bool may_page = factor < 1 || frames < scaled_frames(peak_, kAbovePeak);
    if (!has_neighbour && may_page && frames < is_fast_.rbegin()->first) sizes.push_back(frames);
  }
  return without_duplicates(sizes);
}

}  // namespace pagelab
