#pragma once

#include <algorithm>
#include <vector>

#include "base/reference.h"

namespace pagelab {

/// The pages that a thread's last fault has prefetched, kept to see whether its very next reference uses one.
class RecentGuesses {
 public:
  void begin_fault() {
    pages_.clear();
    until_next_ = 1;
  }

  void add(Page page) { pages_.push_back(page); }

  /// Takes the references that have just completed, from the one that faulted on.
  bool has_next_among(std::span<const Reference> done) {
    if (pages_.empty()) return false;
    if (until_next_ >= done.size()) {
      until_next_ -= done.size();
      return false;
    }
    const bool is_used = std::ranges::count(pages_, done[until_next_].page) > 0;
    pages_.clear();
    return is_used;
  }

 private:
  std::vector<Page> pages_;
  std::size_t until_next_ = 0;
};

}  // namespace pagelab
