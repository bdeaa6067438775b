#pragma once

#include <algorithm>

#include "os/replacement/parts/ghosts.h"

namespace pagelab::replacement {

/// What ARC and CAR share. T1 holds pages seen once lately and T2 pages seen again; B1 and B2 remember their victims.
/// A fault on a page in B1 shows that T1 was too small and raises its target size p; one in B2 lowers it.
class AdaptiveLists {
 public:
  explicit AdaptiveLists(const Frames& frames) : frames_(frames) {}

  FrameList& t1() { return t1_; }
  FrameList& t2() { return t2_; }
  double t1_size() const { return static_cast<double>(t1_.size()); }
  double target() const { return std::min(target_, static_cast<double>(frames_.capacity())); }
  std::string list_of(Frame frame) const { return t1_.contains(frame) ? "T1" : "T2"; }

  enum class Ghost { none, b1, b2 };

  /// Moves the target for a fault on `page`: once, however often it is asked before admit().
  Ghost adapt(PageId page) {
    if (bool* const counted = b1_.find(page)) {
      if (!std::exchange(*counted, true)) target_ = target() + step(b2_, b1_);
      return Ghost::b1;
    }
    if (bool* const counted = b2_.find(page)) {
      if (!std::exchange(*counted, true)) target_ = std::max(target() - step(b1_, b2_), 0.0);
      return Ghost::b2;
    }
    return Ghost::none;
  }

  /// A remembered page joins T2, any other T1. With c frames, T1 and B1 then hold at most c pages, and all four 2c.
  void admit(Frame frame, PageId page) {
    pages_.grow(frame) = page;
    const Ghost ghost = adapt(page);
    if (ghost != Ghost::none) (ghost == Ghost::b1 ? b1_ : b2_).take(page);
    (ghost == Ghost::none ? t1_ : t2_).push_back(frame);
    const auto room = [](std::size_t limit, std::size_t used) { return limit - std::min(limit, used); };
    b1_.trim(room(frames_.capacity(), t1_.size()));
    b2_.trim(room(2 * frames_.capacity(), t1_.size() + t2_.size() + b1_.size()));
  }

  void move_to_t2(Frame frame) {
    t1_.erase(frame);
    t2_.move_to_back(frame);
  }

  void evict(Frame frame) {
    (t1_.contains(frame) ? b1_ : b2_).push_back(pages_[frame], false);
    remove(frame);
  }

  void remove(Frame frame) {
    if (!t1_.erase(frame)) t2_.erase(frame);
  }

 private:
  static double step(const GhostList<bool>& other, const GhostList<bool>& own) {
    return std::max(1.0, static_cast<double>(other.size()) / static_cast<double>(own.size()));
  }

  const Frames& frames_;
  FrameList t1_, t2_;
  GhostList<bool> b1_, b2_;
  PerFrame<PageId> pages_;
  double target_ = 0;
};

}  // namespace pagelab::replacement
