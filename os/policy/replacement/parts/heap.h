#pragma once

#include <pagelab/policy.h>

#include <algorithm>
#include <optional>
#include <vector>

#include "os/policy/replacement/parts/table.h"

namespace pagelab {

/// Frames by a key that can change, least first. It stands in for a scan of all frames for the lowest counter.
/// Keys should differ, as they do when they end in a serial number.
template <class Key>
class FrameHeap {
 public:
  std::size_t size() const { return entries_.size(); }
  bool empty() const { return entries_.empty(); }
  bool contains(Frame frame) const { return places_.covers(frame) && places_[frame] != kAbsent; }
  Frame least() const { return entries_.front().frame; }
  const Key& key(Frame frame) const { return entries_[places_[frame]].key; }

  /// Adds the frame, or changes its key.
  void set(Frame frame, Key key) {
    if (contains(frame)) return sift(places_[frame], {key, frame});
    places_.grow(frame, kAbsent);
    entries_.emplace_back();
    sift(size() - 1, {key, frame});
  }

  /// Returns whether the frame was there.
  bool erase(Frame frame) {
    if (!contains(frame)) return false;
    const Entry last = entries_.back();
    entries_.pop_back();
    if (last.frame != frame) sift(places_[frame], last);
    places_[frame] = kAbsent;
    return true;
  }

  std::optional<Frame> least_evictable(const Frames& frames) const {
    const Entry* const entry = empty() ? nullptr : least_evictable_under(0, frames);
    return entry != nullptr ? std::optional(entry->frame) : std::nullopt;
  }

  /// The same where keys only rise, and are brought up to date by `true_key` only when they come to the top.
  template <class TrueKey>
  std::optional<Frame> least_evictable(const Frames& frames, TrueKey true_key) {
    for (;;) {
      const std::optional<Frame> frame = least_evictable(frames);
      if (!frame || key(*frame) == true_key(*frame)) return frame;
      set(*frame, true_key(*frame));
    }
  }

 private:
  static constexpr std::uint32_t kAbsent = 0xffffffff;
  static constexpr std::size_t kChildren = 4;

  struct Entry {
    Key key;
    Frame frame;
  };

  static std::size_t parent(std::size_t place) { return (place - 1) / kChildren; }
  static std::size_t first_child(std::size_t place) { return place * kChildren + 1; }
  std::size_t children_end(std::size_t place) const { return std::min(first_child(place) + kChildren, size()); }

  void put(std::size_t place, const Entry& entry) {
    entries_[place] = entry;
    places_[entry.frame] = static_cast<std::uint32_t>(place);
  }

  /// Moves the hole at `place` up or down to where `entry` belongs.
  void sift(std::size_t place, const Entry entry) {
    for (; place > 0 && entry.key < entries_[parent(place)].key; place = parent(place)) {
      put(place, entries_[parent(place)]);
    }
    while (first_child(place) < size()) {
      std::size_t least = first_child(place);
      for (std::size_t child = least + 1; child < children_end(place); ++child) {
        least = entries_[child].key < entries_[least].key ? child : least;
      }
      if (!(entries_[least].key < entry.key)) break;
      put(place, entries_[least]);
      place = least;
    }
    put(place, entry);
  }

  const Entry* least_evictable_under(std::size_t place, const Frames& frames) const {
    if (frames.evictable(entries_[place].frame)) return &entries_[place];
    const Entry* least = nullptr;
    for (std::size_t child = first_child(place); child < children_end(place); ++child) {
      const Entry* const entry = least_evictable_under(child, frames);
      if (entry != nullptr && (least == nullptr || entry->key < least->key)) least = entry;
    }
    return least;
  }

  LargeVector<Entry> entries_;
  PerFrame<std::uint32_t> places_;
};

/// The key of most policies: the lowest score leaves, and among equals the lowest serial number.
struct Score {
  std::uint64_t value = 0;
  std::uint64_t serial = 0;

  friend constexpr bool operator==(const Score&, const Score&) = default;
  friend constexpr bool operator<(const Score& a, const Score& b) {
    __extension__ using Wide = unsigned __int128;  // compares without a branch
    return (Wide{a.value} << 64 | a.serial) < (Wide{b.value} << 64 | b.serial);
  }
};

}  // namespace pagelab
