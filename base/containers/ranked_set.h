#pragma once

#include <bit>
#include <cstdint>
#include <limits>
#include <vector>

#include "base/containers/prefix_sums.h"

namespace pagelab {

/// A set of small numbers that can count its members below a number, and find the k-th, in logarithmic time.
class RankedSet {
 public:
  static constexpr std::size_t kNone = std::numeric_limits<std::size_t>::max();

  std::size_t size() const { return counts_.total(); }
  bool contains(std::size_t value) const { return (word(value) & bit(value)) != 0; }

  void assign(std::size_t value, bool is_member) {
    if (contains(value) == is_member) return;
    if (value / 64 >= words_.size()) words_.resize(value / 64 + 1);
    words_[value / 64] ^= bit(value);
    counts_.add(value / 64, is_member ? 1U : ~0U);
  }
  void insert(std::size_t value) { assign(value, true); }
  void erase(std::size_t value) { assign(value, false); }

  std::size_t count_below(std::size_t value) const {
    return counts_.below(value / 64) + std::popcount(word(value) & (bit(value) - 1));
  }

  /// The member that has `rank` members below it.
  std::size_t at(std::size_t rank) const {
    auto [index, skip] = counts_.locate(static_cast<std::uint32_t>(rank));
    std::uint64_t bits = words_[index];
    for (; skip > 0; --skip) bits &= bits - 1;
    return index * 64 + std::countr_zero(bits);
  }

  /// The least member that is at least `value`, or kNone.
  std::size_t next(std::size_t value) const {
    if (const std::uint64_t rest = word(value) >> value % 64; rest != 0) return value + std::countr_zero(rest);
    const std::size_t rank = counts_.below(value / 64 + 1);
    return rank < size() ? at(rank) : kNone;
  }

 private:
  static std::uint64_t bit(std::size_t value) { return std::uint64_t{1} << value % 64; }
  std::uint64_t word(std::size_t value) const { return value / 64 < words_.size() ? words_[value / 64] : 0; }

  std::vector<std::uint64_t> words_;
  PrefixSums<std::uint32_t> counts_;  ///< of the members in each word
};

}  // namespace pagelab
