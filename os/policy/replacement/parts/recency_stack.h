#pragma once

#include <pagelab/policy.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "base/containers/ranked_set.h"
#include "os/policy/replacement/parts/table.h"

namespace pagelab {

/// Mattson's LRU stack with positions, 1 for the most recent, in logarithmic time. Each use takes the next stamp, and
/// an id's position is the number of live stamps from its own on.
template <class Id>
class RecencyStack {
 public:
  std::size_t size() const { return live_.size(); }
  bool contains(Id id) const { return stamps_.covers(id) && stamps_[id] != kAbsent; }
  std::size_t position(Id id) const { return is_newest(id) ? 1 : size() - live_.count_below(stamps_[id]); }
  Id at(std::size_t position) const { return ids_[live_.at(size() - position)]; }

  /// Puts `id` on top, whether or not it was in the stack.
  void touch(Id id) {
    if (contains(id) && is_newest(id)) return;
    erase(id);
    if (ids_.size() >= 4 * size() + 64) renumber();
    push(id);
  }

  void erase(Id id) {
    if (contains(id)) live_.erase(std::exchange(stamps_[id], kAbsent));
  }

 private:
  static constexpr std::size_t kAbsent = RankedSet::kNone;

  bool is_newest(Id id) const { return stamps_[id] + 1 == ids_.size(); }

  void push(Id id) {
    stamps_.grow(id, kAbsent) = ids_.size();
    live_.insert(ids_.size());
    ids_.push_back(id);
  }

  /// Closes the gaps among the stamps, so that memory follows the ids and not the uses.
  void renumber() {
    const RankedSet live = std::exchange(live_, {});
    const std::vector<Id> ids = std::exchange(ids_, {});
    ids_.reserve(ids.size());
    for (std::size_t stamp = live.next(0); stamp != RankedSet::kNone; stamp = live.next(stamp + 1)) push(ids[stamp]);
  }

  Table<Id, std::size_t> stamps_;
  std::vector<Id> ids_;  ///< by stamp
  RankedSet live_;
};

/// The page at `position`; if that is pinned, the nearest evictable one below it, or failing that above it.
inline std::optional<Frame> evictable_near(const RecencyStack<Frame>& stack, std::size_t position, Frames& frames) {
  position = std::min(position, stack.size());
  for (std::size_t tried = 0; tried < stack.size(); ++tried) {
    const Frame frame = stack.at(position + tried <= stack.size() ? position + tried : stack.size() - tried);
    frames.examine();
    if (frames.evictable(frame)) return frame;
  }
  return std::nullopt;
}

}  // namespace pagelab
