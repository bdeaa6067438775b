#pragma once

#include <pagelab/policy.h>

#include "base/containers/ranked_set.h"
#include "os/policy/replacement/parts/table.h"

namespace pagelab {

/// Numbered seats for the pages, whatever frames the host gives them. A new page takes the seat that was left last.
class Seats {
 public:
  std::size_t of(Frame frame) const { return seats_[frame]; }
  Frame at(std::size_t seat) const { return frames_[seat]; }
  const RankedSet& taken() const { return taken_; }

  void add(Frame frame) {
    if (vacant_.empty()) vacant_.push_back(static_cast<std::uint32_t>(taken_.size()));
    seats_.grow(frame) = vacant_.back();
    vacant_.pop_back();
    frames_.grow(of(frame)) = frame;
    taken_.insert(of(frame));
  }

  void remove(Frame frame) {
    vacant_.push_back(seats_[frame]);
    taken_.erase(of(frame));
  }

 private:
  PerFrame<std::uint32_t> seats_;
  Table<std::size_t, Frame> frames_;
  std::vector<std::uint32_t> vacant_;
  RankedSet taken_;
};

/// A ring of seats with a hand, for clocks whose hand may go all the way round on every fault. The hand jumps over the
/// pages at which it would do nothing, but they are charged as examined.
class ClockFace : public Seats {
 public:
  explicit ClockFace(Frames& frames) : frames_(frames) {}

  /// Moves the hand at most one turn, calling `takes` for each page whose seat is among `stops`, until it says yes.
  /// The hand is left one past that page.
  template <class Takes>
  std::optional<Frame> turn(const RankedSet& stops, Takes takes) {
    for (const auto& [from, to] : {std::pair{hand_, RankedSet::kNone}, std::pair{std::size_t{0}, hand_}}) {
      for (std::size_t seat = stops.next(from); seat < to; seat = stops.next(seat + 1)) {
        if (!takes(at(seat))) continue;
        const std::size_t wrapped = seat < hand_ ? taken().size() : 0;
        frames_.examine(wrapped + taken().count_below(seat + 1) - taken().count_below(hand_));
        move_past(at(seat));
        return at(seat);
      }
    }
    frames_.examine(taken().size());
    return std::nullopt;
  }

  void move_past(Frame frame) { hand_ = of(frame) + 1; }

  bool points_at(Frame frame) const {
    const std::size_t seat = taken().next(hand_);
    return of(frame) == (seat == RankedSet::kNone ? taken().next(0) : seat);
  }

 private:
  Frames& frames_;
  std::size_t hand_ = 0;
};

}  // namespace pagelab
