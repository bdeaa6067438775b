// Local replacement in a replay: each process has its own frames, and its victims are its own pages.
#pragma once

#include "lab/replay/replay.h"

namespace pagelab {

/// A stream, taken apart once for any number of local replays.
class LocalReplay {
 public:
  explicit LocalReplay(SourceFactory open);

  std::size_t processes() const { return streams_.size(); }

  /// Replays each process in its quota of frames, on its own clock, and adds up the results. In the steps, the frames
  /// of one process follow those of the one before. `point.frames` is not used.
  ReplayResult replay(const ReplayPoint& point, std::span<const std::uint64_t> quotas,
                      const ReplaySettings& settings) const;

 private:
  SourceFactory open_;
  std::vector<SourceFactory> streams_;
};

}  // namespace pagelab
