#pragma once

#include <array>

#include "os/policy/replacement/parts/list.h"
#include "os/policy/replacement/scanning.h"

namespace pagelab {

/// For a policy that works its way along a list. In a large memory, the host would have to wait for each page's
/// records in turn. This asks for those of many pages at once, so that the waits overlap.
class LookAhead {
 public:
  explicit LookAhead(const Frames& frames) : facts_(PageFacts::of(frames)) {}

  /// The policy has come to `frame`, and will go on to those that follow it.
  template <class List>
  void at(Frame frame, const List& list) {
    if (steps_++ % kPages == 0 && facts_.is_large()) prefetch_from(frame, list);
  }

 private:
  static constexpr std::size_t kPages = 32;

  template <class List>
  void prefetch_from(Frame frame, const List& list) const {
    std::array<Frame, kPages> frames{};
    std::size_t count = 0;
    for (; count < kPages && frame != FrameList::kEnd; frame = list.next(frame)) frames[count++] = frame;
    facts_.prefetch(std::span(frames).first(count));
  }

  const PageFacts& facts_;
  std::size_t steps_ = 0;
};

}  // namespace pagelab
