#pragma once

#include <pagelab/types.h>

namespace pagelab {

/// A page-sized place on a disk.
enum class Slot : std::uint32_t {};

/// The slots below this one are swap, and the others hold files.
constexpr Slot kFirstFileSlot{1U << 31};

constexpr std::uint32_t number(Slot slot) { return static_cast<std::uint32_t>(slot); }

enum class Direction : std::uint8_t { read, write };

struct DiskRequest {
  Direction direction = Direction::read;
  Slot first{};
  std::uint32_t slots = 1;
  std::uint32_t tag = 0;  ///< the submitter's own
  Duration submitted{};
  Duration started{};  ///< this and the next are set by the disk
  Duration finished{};
};

/// Two requests conflict if they have a slot in common and either is a write. They must then keep their order.
constexpr bool conflict(const DiskRequest& a, const DiskRequest& b) {
  const bool overlap = number(a.first) < number(b.first) + b.slots && number(b.first) < number(a.first) + a.slots;
  return overlap && (a.direction == Direction::write || b.direction == Direction::write);
}

}  // namespace pagelab
