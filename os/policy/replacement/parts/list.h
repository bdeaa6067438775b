// Intrusive lists of frames or other dense ids: every operation takes constant time and allocates nothing.
#pragma once

#include <pagelab/policy.h>

#include <optional>

#include "os/policy/replacement/parts/table.h"

namespace pagelab {

/// The links of any number of lists that have no id in common.
template <class Id>
class Links {
 public:
  static constexpr Id kEnd{0xffffffff};

  /// One of the lists.
  struct Ends {
    Id front = kEnd;
    Id back = kEnd;
    std::size_t size = 0;
  };

  bool linked(Id id) const { return nodes_.covers(id) && nodes_[id].next != kLoose; }
  Id next(Id id) const { return nodes_[id].next; }
  Id previous(Id id) const { return nodes_[id].previous; }

  /// Puts `id` in front of `place`, or at the back if `place` is kEnd.
  [[gnu::always_inline]] void insert(Ends& list, Id place, Id id) {
    Node& node = nodes_.grow(id);
    Id& before = place == kEnd ? list.back : nodes_[place].previous;
    node = {before, place};
    (before == kEnd ? list.front : nodes_[before].next) = id;
    before = id;
    ++list.size;
  }

  void push_back(Ends& list, Id id) { insert(list, kEnd, id); }

  [[gnu::always_inline]] void erase(Ends& list, Id id) {
    const Node node = nodes_[id];
    (node.previous == kEnd ? list.front : nodes_[node.previous].next) = node.next;
    (node.next == kEnd ? list.back : nodes_[node.next].previous) = node.previous;
    nodes_[id].next = kLoose;
    --list.size;
  }

 private:
  static constexpr Id kLoose{0xfffffffe};

  struct Node {
    Id previous = kEnd;
    Id next = kLoose;
  };

  Table<Id, Node> nodes_;
};

/// A queue that can also lose an id from its middle. By convention the front is the oldest.
template <class Id>
class List {
 public:
  static constexpr Id kEnd = Links<Id>::kEnd;

  std::size_t size() const { return ends_.size; }
  bool empty() const { return ends_.size == 0; }
  bool contains(Id id) const { return links_.linked(id); }

  /// Each of these is kEnd where there is none.
  Id front() const { return ends_.front; }
  Id back() const { return ends_.back; }
  Id next(Id id) const { return links_.next(id); }
  Id previous(Id id) const { return links_.previous(id); }

  /// The next id when the list is closed into a ring.
  Id next_round(Id id) const { return id == back() ? front() : next(id); }

  void insert(Id place, Id id) { links_.insert(ends_, place, id); }
  void push_back(Id id) { insert(kEnd, id); }

  /// Returns whether `id` was there.
  [[gnu::always_inline]] bool erase(Id id) {
    if (!contains(id)) return false;
    links_.erase(ends_, id);
    return true;
  }

  Id pop_front() {
    const Id id = front();
    links_.erase(ends_, id);
    return id;
  }

  /// Puts `id` at the back, whether or not it was in the list.
  [[gnu::always_inline]] void move_to_back(Id id) {
    erase(id);
    push_back(id);
  }

  /// 1 for the front. It walks the list, so it is for describe() alone.
  std::size_t place_of(Id id) const {
    std::size_t place = 1;
    for (Id at = front(); at != id; at = next(at)) ++place;
    return place;
  }

 private:
  Links<Id> links_;
  typename Links<Id>::Ends ends_;
};

using FrameList = List<Frame>;

/// The evictable page nearest to the front.
inline std::optional<Frame> first_evictable(const FrameList& list, Frames& frames) {
  for (Frame frame = list.front(); frame != FrameList::kEnd; frame = list.next(frame)) {
    frames.examine();
    if (frames.evictable(frame)) return frame;
  }
  return std::nullopt;
}

/// The same in `preferred`, or failing that in `other`.
inline std::optional<Frame> first_evictable(const FrameList& preferred, const FrameList& other, Frames& frames) {
  const std::optional<Frame> victim = first_evictable(preferred, frames);
  return victim ? victim : first_evictable(other, frames);
}

}  // namespace pagelab
