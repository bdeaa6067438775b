#pragma once

#include <array>

#include "workloads/traces/pgt/layout.h"

namespace pagelab::pgt {

/// Guesses each piece's offset in its page; the file stores the difference. A fetch follows the last one. A load or a
/// store is where the same instruction last touched that page, so that a loop gives differences that repeat.
class OffsetModel {
 public:
  /// The guess for the next piece, which must then be given to learn().
  std::uint32_t guess(const Entry& entry) {
    if (entry.access() == Access::fetch) return fetch_end_ % kPageBytes;
    const std::uint64_t context = (fetch_end_ * kMultiplier + entry.page * 4 + (entry.tag & 3)) * kMultiplier;
    slot_ = context >> (64 - kSlotBits);
    return offsets_[slot_];
  }

  void learn(const Entry& entry, std::uint32_t offset, std::uint32_t size) {
    if (entry.access() == Access::fetch) {
      fetch_end_ = (entry.page << kOffsetBits) + offset + size;
    } else {
      offsets_[slot_] = static_cast<std::uint16_t>(offset);
    }
  }

  /// The way from `guess` to `offset` round the page, as a small number.
  static std::uint64_t difference(std::uint32_t guess, std::uint32_t offset) {
    return zigzag(std::uint64_t{(offset - guess + kPageBytes / 2) % kPageBytes} - kPageBytes / 2);
  }

  static std::uint32_t offset(std::uint32_t guess, std::uint64_t difference) {
    return (guess + unzigzag(difference)) % kPageBytes;
  }

 private:
  static constexpr unsigned kSlotBits = 14;
  static constexpr std::uint64_t kMultiplier = 0x9e3779b97f4a7c15;

  std::uint64_t fetch_end_ = 0;
  std::size_t slot_ = 0;
  std::array<std::uint16_t, 1U << kSlotBits> offsets_{};
};

}  // namespace pagelab::pgt
