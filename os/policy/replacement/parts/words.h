// The words that policies share in describe().
#pragma once

#include <pagelab/policy.h>

namespace pagelab::replacement {

/// `R` if the bit is set, `-` if not.
inline std::string r_bit(const Frames& frames, Frame frame) { return frames.referenced(frame) ? "R" : "-"; }

/// `RM`, `R-`, `-M` or `--`.
inline std::string rm_bits(const Frames& frames, Frame frame) {
  return r_bit(frames, frame) + (frames.modified(frame) ? "M" : "-");
}

inline std::string hand_if(bool points_here) { return points_here ? "<" : ""; }
inline std::string mark_if(bool was_hit) { return was_hit ? "*" : ""; }

}  // namespace pagelab::replacement
