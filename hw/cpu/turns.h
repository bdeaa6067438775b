#pragma once

#include <algorithm>
#include <bit>
#include <vector>

#include "hw/config.h"

namespace pagelab {

/// Which core is next: the one whose turn is earliest, and of several such the lowest.
///
/// It is a knock-out tournament in an array. Node n holds the winner of nodes 2n and 2n + 1, and the cores are the
/// leaves, so a change replays only the matches on the way from one leaf to the root. A node is one number: the time,
/// with the core in its low bits. That fits, since the longest run is shorter by the number of cores.
class Turns {
 public:
  struct Turn {
    Duration time;
    CoreId core;
  };

  explicit Turns(std::size_t cores)
      : core_bits_(static_cast<unsigned>(std::bit_width(cores - 1))), nodes_(2 * leaves(), UINT64_MAX) {}

  Turn first() const { return turn_in(nodes_[1]); }

  /// Returns the new first().
  Turn set(CoreId core, Duration time) {
    std::uint64_t winner = std::min<std::uint64_t>(time.count(), UINT64_MAX >> core_bits_) << core_bits_ | number(core);
    std::uint64_t* const nodes = nodes_.data();
    for (std::size_t node = leaves() + number(core); node > 1; node /= 2) {
      nodes[node] = winner;
      winner = std::min(winner, nodes[node ^ 1]);
    }
    return turn_in(nodes[1] = winner);
  }

 private:
  std::size_t leaves() const { return std::size_t{1} << core_bits_; }
  Turn turn_in(std::uint64_t node) const {
    return {Duration(static_cast<std::int64_t>(node >> core_bits_)), static_cast<CoreId>(node & (leaves() - 1))};
  }

  unsigned core_bits_;
  std::vector<std::uint64_t> nodes_;
};

}  // namespace pagelab
