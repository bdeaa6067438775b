#pragma once

#include "base/page_range.h"

namespace pagelab {

/// Decides what to read along with each page that one process's `read` calls take from one file.
///
/// A call that jumps to a new place gets its own pages and no others. A call that goes on where the last one ended is
/// sequential, and gets a window of pages beyond its end. When the reader enters the latest window, the next is asked
/// for, twice as large. So the disk works ahead of a steady reader, who then never waits.
class ReadWindow {
 public:
  /// A call begins that reads these pages.
  void start(PageRange call) {
    is_sequential_ = has_read_ && (call.first == call_.end || call.first + 1 == call_.end);
    if (!is_sequential_) size_ = 0;
    has_read_ = true;
    call_ = call;
  }

  /// The call has come to `page`. Returns the pages to read, at most `most` of them.
  PageRange plan(Page page, bool is_missing, Page end_of_file, std::uint64_t most) {
    if (most <= 1 || (!is_missing && page != trigger_)) return {};
    const Page first = is_missing ? page : window_end_;
    size_ = std::min(most, std::max({2 * size_, PageRange{page, call_.end}.size(), kSmallest}));
    window_end_ = std::min(first + size_, is_sequential_ ? std::max(end_of_file, call_.end) : call_.end);
    trigger_ = is_missing ? first + size_ / 2 : first;
    return {first, window_end_};
  }

 private:
  static constexpr std::uint64_t kSmallest = 4;

  PageRange call_;
  bool has_read_ = false;
  bool is_sequential_ = false;
  std::uint64_t size_ = 0;
  Page window_end_{};
  Page trigger_ = kAllPages.end;
};

}  // namespace pagelab
