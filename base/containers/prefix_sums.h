#pragma once

#include <cstddef>
#include <utility>
#include <vector>

namespace pagelab {

/// An endless array of counts, at first all 0, that sums any prefix in logarithmic time: a Fenwick tree.
template <class Count>
class PrefixSums {
 public:
  Count total() const { return tree_.empty() ? 0 : tree_.back(); }

  /// Unsigned counts wrap, so adding Count(-1) subtracts.
  void add(std::size_t index, Count amount) {
    while (index >= tree_.size()) double_size();
    for (; index < tree_.size(); index |= index + 1) tree_[index] += amount;
  }

  /// The sum of the counts before `end`.
  Count below(std::size_t end) const {
    if (end >= tree_.size()) return total();
    Count sum = 0;
    for (; end > 0; end &= end - 1) sum += tree_[end - 1];
    return sum;
  }

  /// The inverse of below(): the last index whose prefix sum is at most `units`, and what is left of `units` there.
  std::pair<std::size_t, Count> locate(Count units) const {
    std::size_t index = 0;
    for (std::size_t step = tree_.size() / 2; step > 0; step /= 2) {
      const Count skipped = tree_[index + step - 1];
      const bool skips = skipped <= units;
      units -= skips ? skipped : 0;
      index += skips ? step : 0;
    }
    return {index, units};
  }

 private:
  void double_size() {
    const Count sum = total();
    tree_.resize(tree_.empty() ? 1 : 2 * tree_.size());
    tree_.back() = sum;
  }

  std::vector<Count> tree_;  ///< its size is a power of two, so the last node sums all
};

}  // namespace pagelab
