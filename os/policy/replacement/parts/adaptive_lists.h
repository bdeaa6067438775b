#pragma once

#include <algorithm>
#include <utility>

#include "os/policy/replacement/parts/ghosts.h"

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

  /// Moves the target for a fault on `page`, ahead of admit(). Returns whether the page is in B2.
  bool adapt(PageId page) {
    const std::optional<Entry> entry = ghosts_.find(page);
    stranger_ = entry ? std::nullopt : std::optional(page);
    if (entry) adapt(ghosts_[*entry]);
    return entry && ghosts_[*entry].in_b2;
  }

  /// A remembered page joins T2, any other T1. With c frames, T1 and B1 then hold at most c pages, and all four 2c.
  void admit(Frame frame, PageId page) {
    pages_.grow(frame) = page;
    const std::optional<Entry> entry = stranger_ == page ? std::nullopt : ghosts_.find(page);
    stranger_.reset();
    if (entry) {
      adapt(ghosts_[*entry]);
      forget(ghosts_[*entry].in_b2 ? b2_ : b1_, *entry);
    }
    (entry ? t2_ : t1_).push_back(frame);
    trim(b1_, t1_.size(), frames_.capacity());
    trim(b2_, t1_.size() + t2_.size() + b1_.size, 2 * frames_.capacity());
  }

  void move_to_t2(Frame frame) {
    if (!t2_.erase(frame)) t1_.erase(frame);
    t2_.push_back(frame);
  }

  void evict(Frame frame) {
    if (stranger_ == pages_[frame]) stranger_.reset();
    const Entry entry = ghosts_.enter(pages_[frame]).first;
    ghosts_[entry].in_b2 = !t1_.contains(frame);
    links_.push_back(ghosts_[entry].in_b2 ? b2_ : b1_, entry);
    remove(frame);
    pages_.prefetch(t1_.front());
    pages_.prefetch(t2_.front());
  }

  void remove(Frame frame) {
    if (!t1_.erase(frame)) t2_.erase(frame);
  }

 private:
  using Ghosts = Links<Entry>::Ends;

  struct Ghost {
    bool in_b2 = false;
    bool counted = false;  ///< its fault has moved the target already
  };

  void adapt(Ghost& ghost) {
    if (std::exchange(ghost.counted, true)) return;
    const auto b1 = static_cast<double>(b1_.size);
    const auto b2 = static_cast<double>(b2_.size);
    target_ = ghost.in_b2 ? std::max(target() - std::max(1.0, b1 / b2), 0.0) : target() + std::max(1.0, b2 / b1);
  }

  void forget(Ghosts& list, Entry entry) {
    links_.erase(list, entry);
    ghosts_.drop(entry);
  }

  void trim(Ghosts& list, std::size_t others, std::size_t limit) {
    while (list.size > 0 && list.size + others > limit) forget(list, list.front);
    ghosts_.prefetch(list.front);
  }

  const Frames& frames_;
  FrameList t1_, t2_;
  Directory<Ghost> ghosts_;
  Links<Entry> links_;
  Ghosts b1_, b2_;
  PerFrame<PageId> pages_;
  std::optional<PageId> stranger_;  ///< adapt() has just found it to be no ghost, and admit() need not look again
  double target_ = 0;
};

}  // namespace pagelab::replacement
