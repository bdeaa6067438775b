// Untimed replay: a stream of references against a policy and a number of frames, with no TLB, clock or disk.
// Several address spaces share the frames, under global replacement.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/reference.h"
#include "lab/replay/start_state.h"

namespace pagelab {

struct ReplayPoint {
  std::string policy;  ///< as in `aging:bits=16` or `lru+ng`
  std::uint64_t frames = 1;
  std::string prefetch = "none";
};

/// How a column of steps lists the resident pages: by frame, the newest first, or the most recently used first.
enum class StepOrder : std::uint8_t { frames, queue, stack };

struct ReplaySettings {
  std::optional<std::uint64_t> tick;  ///< references between ticks; by default, as many as there are frames
  bool load_bit = true;               ///< R of a page that a fault has just loaded
  std::uint64_t seed = 1;
  bool steps = false;  ///< records every step, within the limits below
  StepOrder order = StepOrder::frames;
  StartState start;
  bool counts_by_process = false;  ///< without it, ReplayResult::faults_by_process may be empty

  /// Instead of `tick`: for each tick, in order, how many references come before it.
  std::optional<std::vector<std::uint64_t>> tick_marks;

  static constexpr std::uint64_t kMostSteps = 1000;
  static constexpr std::uint64_t kMostStepFrames = 64;
  static constexpr std::uint64_t kMostStepTables = 64;
};

/// One reference, and memory after it and after any tick that follows it.
struct ReplayStep {
  struct Held {
    PageId page;
    std::string state;                          ///< the policy's own
    std::size_t line = 0;                       ///< in its column, from 0 at the top
    std::optional<std::size_t> place_in_queue;  ///< where the policy keeps a queue of its own
  };

  Reference reference;
  bool fault = false;
  std::uint64_t ticks = 0;
  std::vector<PageId> victims, written, prefetched;
  std::vector<std::optional<Held>> frames;  ///< from frame 0 to the last that is in use
};

struct ReplayResult {
  std::uint64_t faults = 0;
  std::uint64_t writes = 0;  ///< dirty evictions, and writes that the policy started
  std::uint64_t prefetches = 0;
  std::uint64_t prefetches_used = 0;             ///< referenced before they left
  std::uint64_t prefetches_used_next = 0;        ///< by their process's very next reference after the fault
  std::vector<std::uint64_t> faults_by_process;  ///< it ends at the last process that has any
  ReplayStep start;                              ///< with steps: memory before the first reference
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
  bool studies = false;   ///< its prefetcher reads the whole stream first
  bool hand = false;      ///< a start state can place its hand
  bool counters = false;  ///< a start state can set its counters
};

/// Throws InputError if the point cannot be replayed.
CheckedPoint check_point(const ReplayPoint& point);

/// Each throws InputError for more than --steps can show.
void check_step_count(std::uint64_t references);
void check_step_tables(std::uint64_t tables, std::uint64_t frames);

/// How often replay_all() opens the stream.
std::size_t readings_needed(const std::vector<ReplayPoint>& points, const ReplaySettings& settings);

/// Replays many points, several to a reading. With no points it only counts references and pages.
Replayed replay_all(const SourceFactory& open, const std::vector<ReplayPoint>& points,
                    const ReplaySettings& settings = {});

/// Replays one point, as in `replay(open, {"clock", 64})`.
ReplayResult replay(const SourceFactory& open, const ReplayPoint& point, const ReplaySettings& settings = {});

}  // namespace pagelab
