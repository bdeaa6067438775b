#pragma once

#include <cstdint>
#include <map>

namespace pagelab {

/// Ranges of addresses that do not overlap, each with a label. A range reaches from `start` up to just below `end`.
class Ranges {
 public:
  struct Range {
    std::uint64_t end;
    std::uint64_t label;
  };

  /// The lowest range that has a byte of the range; null if there is none.
  const Range* first_in(std::uint64_t start, std::uint64_t end) const {
    const auto found = first_ending_after(start);
    return found != by_start_.end() && found->first < end ? &found->second : nullptr;
  }

  bool covers(std::uint64_t start, std::uint64_t end) const {
    for (auto at = first_ending_after(start); start < end && at != by_start_.end() && at->first <= start; ++at) {
      start = at->second.end;
    }
    return start >= end;
  }

  void add(std::uint64_t start, Range range) { by_start_.emplace(start, range); }

  void remove(std::uint64_t start, std::uint64_t end) {
    for (auto at = first_ending_after(start); at != by_start_.end() && at->first < end;) {
      const auto [first, range] = *at;
      at = by_start_.erase(at);
      if (first < start) add(first, {start, range.label});
      if (range.end > end) add(end, range);
    }
  }

 private:
  std::map<std::uint64_t, Range>::const_iterator first_ending_after(std::uint64_t address) const {
    const auto above = by_start_.upper_bound(address);
    return above != by_start_.begin() && std::prev(above)->second.end > address ? std::prev(above) : above;
  }

  std::map<std::uint64_t, Range> by_start_;
};

}  // namespace pagelab
