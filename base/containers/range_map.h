#pragma once

#include <map>
#include <vector>

#include "base/page_range.h"

namespace pagelab {

/// Ranges of pages that do not overlap, each with a value. Finding one takes logarithmic time.
template <class Value>
class RangeMap {
 public:
  struct Entry {
    PageRange range;
    Value value;
  };

  const Entry* find(Page page) const {
    const auto found = by_end_.upper_bound(page);
    return found != by_end_.end() && found->second.range.holds(page) ? &found->second : nullptr;
  }

  /// The range must be free, and not empty.
  void add(PageRange range, const Value& value) { by_end_.emplace(range.end, Entry{range, value}); }

  /// The parts of `range` that no entry covers.
  std::vector<PageRange> gaps_in(PageRange range) const {
    std::vector<PageRange> gaps;
    for (auto next = by_end_.upper_bound(range.first); next != by_end_.end() && !range.empty(); ++next) {
      const PageRange gap = range.within({range.first, next->second.range.first});
      if (!gap.empty()) gaps.push_back(gap);
      range.first = next->second.range.end;
    }
    if (!range.empty()) gaps.push_back(range);
    return gaps;
  }

  /// Removes what lies in `range`, and returns it. An entry that crosses an end of the range is first split in two,
  /// and `on_split` is called with its value.
  template <class OnSplit>
  std::vector<Entry> take(PageRange range, OnSplit on_split) {
    std::vector<Entry> taken;
    if (range.empty()) return taken;
    for (const Page edge : {range.first, range.end}) {
      const auto upper = by_end_.upper_bound(edge);
      if (upper == by_end_.end() || upper->second.range.first >= edge) continue;
      add({upper->second.range.first, edge}, upper->second.value);
      upper->second.range.first = edge;
      on_split(upper->second.value);
    }
    auto next = by_end_.upper_bound(range.first);
    for (; next != by_end_.end() && next->first <= range.end; next = by_end_.erase(next)) taken.push_back(next->second);
    return taken;
  }

  template <class Visit>
  void for_each(Visit visit) const {
    for (const auto& [end, entry] : by_end_) visit(entry);
  }

 private:
  std::map<Page, Entry> by_end_;
};

}  // namespace pagelab
