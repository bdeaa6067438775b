#pragma once

#include <bit>

#include "base/page_range.h"

namespace pagelab {

/// Decides which neighbours a fault reads from swap along with its own page, for one region, as Linux does for flash.
///
/// The window follows the hits: the pages read ahead that were used since the last read. With none, it is one page, or
/// two for a fault next to the last one. It never shrinks to less than half at a time. It lies ahead of a process that
/// moves up or down page by page, and around the fault otherwise.
class SwapWindow {
 public:
  /// A fault found its page in memory.
  void on_hit(Page page, bool was_read_ahead) {
    last_ = page;
    hits_ += was_read_ahead ? 1 : 0;
  }

  /// A fault has to read its page. Returns at most `most` pages, of which that is one.
  PageRange on_miss(Page page, std::uint64_t most) {
    const bool goes_up = page == last_ + 1;
    const bool goes_down = page + 1 == last_;
    const std::uint64_t earned = hits_ > 0 ? std::bit_ceil(hits_ + 2) : goes_up || goes_down ? 2 : 1;
    size_ = std::max(std::min(earned, most), size_ / 2);
    hits_ = 0;
    last_ = page;
    const std::uint64_t before = goes_up ? 0 : goes_down ? size_ - 1 : (size_ - 1) / 2;
    return {Page{number(page) - std::min(number(page), before)}, page + (size_ - before)};
  }

 private:
  Page last_{};
  std::uint64_t size_ = 0;
  std::uint64_t hits_ = 4;  ///< so that the first read has a full window
};

}  // namespace pagelab
