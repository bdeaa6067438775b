#pragma once

#include <map>
#include <vector>

#include "os/policy/replacement/parts/list.h"

namespace pagelab::replacement {

/// The times of last use that `working-set` and `wsclock` keep, each on the clock of the page's own process. A page is
/// watched from its stamp() until it is used again or grows older than the window.
class Ages {
 public:
  /// Reads the option `window`, in references or as a duration.
  explicit Ages(const PolicySetup& setup);

  bool in_cpu_time() const { return in_cpu_time_; }

  /// A new page. It is watched if it comes with R = 0.
  void add(Frame frame, PageId page);

  /// Gives unwatched pages the present time as their last use, and empties `pages`.
  void stamp(std::vector<Frame>& pages);

  void unwatch(Frame frame);

  /// Gives a page an earlier last use than the present.
  void backdate(Frame frame, std::uint64_t time);

  /// Unwatches the pages that have left the working set, and returns them.
  const std::vector<Frame>& expire();

  /// The oldest evictable page among the watched; of equals, the one loaded first.
  std::optional<Frame> oldest() const;

  std::uint64_t load_order(Frame frame) const { return pages_[frame].serial; }
  std::uint64_t last_use(Frame frame) const { return pages_[frame].last_use; }

 private:
  struct Watched {
    Space space{};
    std::uint64_t serial = 0;
    std::uint64_t last_use = 0;
  };

  std::uint64_t now(Frame frame) const;
  std::uint64_t age(Frame frame) const;
  void watch(Frame frame);

  Frames& frames_;
  std::uint64_t window_ = 0;
  bool in_cpu_time_ = false;
  std::uint64_t loads_ = 0;
  PerFrame<Watched> pages_;
  Links<Frame> links_;
  std::map<Space, Links<Frame>::Ends> queues_;  ///< oldest first; one for each clock, as clocks run at their own pace
  std::vector<Frame> expired_;
};

}  // namespace pagelab::replacement
