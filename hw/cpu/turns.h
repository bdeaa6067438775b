#pragma once

#include <algorithm>
#include <array>
#include <bit>

#include "hw/config.h"
#include "hw/cpu/cpu_time.h"

namespace pagelab {

/// The cores in the order of their turns: the earliest first, and of several such the lowest.
///
/// It is a sorted queue, and no heap. A core that has had its turn usually belongs at the very back, so the host can
/// tell who is next without waiting for any comparison. A turn is one number: the time, with the core in its low bits.
/// That fits, since the longest run is shorter by the number of cores.
class Turns {
 public:
  explicit Turns(std::size_t cores)
      : core_bits_(static_cast<unsigned>(std::bit_width(cores - 1))), core_mask_((1U << core_bits_) - 1) {}
  Turns(const Turns&) = delete;
  Turns& operator=(const Turns&) = delete;

  /// For these three there must be a core in the queue.
  CoreId first_core() const { return static_cast<CoreId>(*front_ & core_mask_); }
  Duration first_time() const { return Duration(static_cast<std::int64_t>(*front_ >> core_bits_)); }
  void delay_first(Duration by) { insert(*front_++ + (static_cast<std::uint64_t>(by.count()) << core_bits_)); }

  /// A core whose turn is kNever leaves the queue.
  void set(CoreId core, Duration time) {
    const std::uint64_t turn =
        std::min<std::uint64_t>(time.count(), UINT64_MAX >> core_bits_) << core_bits_ | number(core);
    std::uint64_t* const old =
        std::find_if(front_, end_, [&](auto other) { return (other & core_mask_) == number(core); });
    if (old != end_ && *old == turn) return;
    if (old != end_) std::copy_backward(front_++, old, old + 1);
    front_[-1] = 0;
    if (time != kNever) insert(turn);
  }

 private:
  /// What lies just before the front must be no later than `turn`, which spares the search a second test.
  void insert(std::uint64_t turn) {
    std::uint64_t* place = end_++;
    for (; place[-1] > turn; --place) *place = place[-1];
    *place = turn;
    if (end_ == room_.data() + room_.size()) [[unlikely]] {
      end_ = std::copy(front_, end_, &room_[1]);
      front_ = &room_[1];
    }
  }

  unsigned core_bits_;
  unsigned core_mask_;
  std::array<std::uint64_t, 4 * CpuConfig::kMostCores> room_{};  ///< the queue creeps through it, and starts again
  std::uint64_t* front_ = &room_[1];
  std::uint64_t* end_ = front_;
};

}  // namespace pagelab
