// What is in memory when a replay begins, as an exercise gives it.
#pragma once

#include <pagelab/types.h>

#include <functional>
#include <optional>
#include <string_view>
#include <vector>

namespace pagelab {

struct StartPage {
  PageId page;
  std::uint64_t loaded = 0;  ///< this and the next are 0 where no times are given; the list's order then decides
  std::uint64_t used = 0;
  std::optional<bool> referenced;  ///< by default, as after a fault
  bool modified = false;
  std::optional<std::uint64_t> counter;
  bool has_hand = false;
};

struct StartState {
  std::vector<StartPage> pages;  ///< by frame
  std::uint64_t now = 0;

  /// One thing that happened to the page in `frame` before the start.
  struct Past {
    Frame frame;
    bool is_load;  ///< or else a later use
  };

  /// The loads and uses that lead to this state, in their order. A policy that is told of them ends up as the state
  /// says. One with a hand instead hears of the loads round the ring, starting at the given hand.
  std::vector<Past> history(bool for_policy_with_hand) const;

  bool gives_hand() const;
  bool gives_counters() const { return !pages.empty() && pages.front().counter; }

  /// The pages of one process, as those of a stream that has no other.
  StartState of_process(Space process) const;
};

/// Reads `a b c`, or `0:loaded=126:used=280:R=1:M=0, 1:...`. Throws InputError for a state that cannot be.
StartState parse_start_state(std::string_view text, const std::function<PageId(std::string_view)>& page_named);

}  // namespace pagelab
