#pragma once

#include "os/policy/replacement/parts/list.h"

namespace pagelab::replacement {

/// The pages whose R is 1, so that a tick can clear every R without visiting every page.
class ReferencedPages {
 public:
  explicit ReferencedPages(Frames& frames) : frames_(frames) {}

  /// Call this from on_load() and on_mark().
  void note(Frame frame) {
    if (frames_.referenced(frame) && !pages_.contains(frame)) pages_.push_back(frame);
  }

  void forget(Frame frame) { pages_.erase(frame); }

  /// Clears each R that is set, and then calls `cleared` for its page.
  template <class Cleared>
  void clear(Cleared cleared) {
    while (!pages_.empty()) {
      const Frame frame = pages_.pop_front();
      frames_.clear_referenced(frame);
      cleared(frame);
    }
  }

 private:
  Frames& frames_;
  FrameList pages_;
};

/// 0: not referenced, clean. 1: not referenced, modified. 2: referenced, clean. 3: referenced, modified.
inline unsigned page_class(const Frames& frames, Frame frame) {
  return (frames.referenced(frame) ? 2 : 0) + (frames.modified(frame) ? 1 : 0);
}

}  // namespace pagelab::replacement
