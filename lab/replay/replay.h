// Untimed replay: a stream of references against a policy and a number of frames, with no TLB, clock or disk.
// Several address spaces share the frames, under global replacement.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/reference.h"

namespace pagelab {

struct ReplayPoint {
  std::string policy;  ///< as in `aging:bits=16` or `lru+ng`
  std::uint64_t frames = 1;
  std::string prefetch = "none";
};

struct ReplaySettings {
  std::optional<std::uint64_t> tick;  ///< references between ticks; by default, as many as there are frames
  bool load_bit = true;               ///< R of a page that a fault has just loaded
  std::uint64_t seed = 1;
  bool steps = false;  ///< records every step, within the limits below

  static constexpr std::uint64_t kMostSteps = 1000;
  static constexpr std::uint64_t kMostStepFrames = 64;
  static constexpr std::uint64_t kMostStepTables = 64;
};

/// One reference, and memory after it and after any tick that follows it.
struct ReplayStep {
  struct Held {
    PageId page;
    std::string state;  ///< the policy's own
  };

  Reference reference;
  bool fault = false;
  bool tick = false;
  std::vector<PageId> victims, written, prefetched;
  std::vector<Held> frames;  ///< those in use, from frame 0
};

struct ReplayResult {
  std::uint64_t faults = 0;
  std::uint64_t writes = 0;  ///< dirty evictions, and writes that the policy started
  std::uint64_t prefetches = 0;
  std::uint64_t prefetches_used = 0;  ///< referenced before they left
  std::vector<ReplayStep> steps;
  std::string legend;  ///< how to read the states in the steps
};

struct Replayed {
  std::uint64_t references = 0;
  std::uint64_t pages = 0;
  std::vector<ReplayResult> results;  ///< one for each point
};

/// A point, checked and spelt as the tables spell it.
struct CheckedPoint {
  ReplayPoint point;
  std::string label;  ///< the policy, with the `+ng` that it may have been given
  bool ticks = false;
  bool future = false;
  bool profile = false;
  bool studies = false;  ///< its prefetcher reads the whole stream first
};

/// Throws InputError if the point cannot be replayed.
CheckedPoint check_point(const ReplayPoint& point);

/// How often replay_all() opens the stream.
std::size_t readings_needed(const std::vector<ReplayPoint>& points, const ReplaySettings& settings);

/// Replays many points, several to a reading. With no points it only counts references and pages.
Replayed replay_all(const SourceFactory& open, const std::vector<ReplayPoint>& points,
                    const ReplaySettings& settings = {});

/// Replays one point, as in `replay(open, {"clock", 64})`.
ReplayResult replay(const SourceFactory& open, const ReplayPoint& point, const ReplaySettings& settings = {});

}  // namespace pagelab
