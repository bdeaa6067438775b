// Replay under the two textbook rules that give a process as many frames as it seems to need. Memory has no limit, so
// there is no replacement policy: the rule alone says when a page leaves. Time is a process's own references.
#pragma once

#include "lab/replay/replay.h"

namespace pagelab {

struct VariableRule {
  enum class Kind : std::uint8_t {
    /// Denning's: a process holds exactly the pages of its last `references`.
    working_set,
    /// Chu and Opderbeck's page-fault frequency: a fault adds a frame. If it comes more than `references` after the
    /// fault before, the pages that were not used since that fault leave first.
    pff,
  };

  Kind kind;
  std::uint64_t references;
};

struct VariableResult {
  ReplayResult counts;
  std::uint64_t peak_frames = 0;
  double mean_frames = 0;  ///< after each reference
};

VariableResult replay_variable(const SourceFactory& open, VariableRule rule, const ReplaySettings& settings);

}  // namespace pagelab
