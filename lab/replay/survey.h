#pragma once

#include <vector>

#include "os/policy/replacement/foresight.h"
#include "os/policy/replacement/parts/page_index.h"

namespace pagelab {

/// What all replays of one stream share. Only the index is always filled.
struct Survey {
  static constexpr std::uint32_t kNever = 0xffffffff;

  /// Reads the stream for its future, its profile or both.
  void read(ReferenceSource& source, bool for_future, bool for_profile);

  PageIndex index;
  LargeVector<std::uint32_t> first_use;  ///< by page
  LargeVector<std::uint32_t> next_use;   ///< by reference: the next one to the same page
  Profile profile;
};

}  // namespace pagelab
