#pragma once

#include <bit>
#include <vector>

#include "hw/config.h"
#include "hw/cpu/cpu_time.h"

namespace pagelab {

/// Which core is next: the one whose turn is earliest, and of several such the lowest.
///
/// It is a knock-out tournament in an array. Node n holds the winner of nodes 2n and 2n + 1, and the cores are the
/// leaves, so a change replays only the matches on the way from one leaf to the root.
class Turns {
 public:
  struct Turn {
    Duration time = kNever;
    CoreId core{};
  };

  explicit Turns(std::size_t cores) : leaves_(std::bit_ceil(cores)), nodes_(2 * leaves_) {}

  Turn first() const {
    return {Duration(static_cast<std::int64_t>(nodes_[1].time)), static_cast<CoreId>(nodes_[1].core)};
  }

  void set(CoreId core, Duration time) {
    Node winner{static_cast<std::uint64_t>(time.count()), number(core)};
    Node* const nodes = nodes_.data();
    for (std::size_t node = leaves_ + number(core); node > 1; node /= 2) {
      nodes[node] = winner;
      const Node rival = nodes[node ^ 1];
      // A rival on the left wins a tie. No branch predictor could learn who wins, so a mask chooses.
      const std::uint64_t loses = -static_cast<std::uint64_t>(rival.time < winner.time + (node & 1));
      winner = {std::min(winner.time, rival.time), winner.core ^ ((winner.core ^ rival.core) & loses)};
    }
    nodes[1] = winner;
  }

 private:
  struct Node {
    std::uint64_t time = kNever.count();
    std::uint64_t core = 0;
  };

  std::size_t leaves_;
  std::vector<Node> nodes_;
};

}  // namespace pagelab
