#pragma once

#include <pagelab/policy.h>

namespace pagelab::replacement {

/// That share of the memory, in whole frames.
inline std::size_t share_of(const Frames& frames, double share) {
  constexpr double kRounding = 1e-7;  // 0.29 × 100 is a hair under 29
  return static_cast<std::size_t>(share * static_cast<double>(frames.capacity()) + kRounding);
}

}  // namespace pagelab::replacement
