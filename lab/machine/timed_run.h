#pragma once

#include <functional>

#include "lab/scenario/scenario.h"

namespace pagelab {

/// A stretch of a run. It ends at whichever limit comes first.
struct Stretch {
  std::optional<Duration> time;
  std::optional<std::uint64_t> references;
};

struct Schedule {
  std::optional<Stretch> warmup;
  Stretch measured;

  static Schedule of(const RunConfig& run);
};

struct TimeWindow {
  Duration start{};
  Duration end = Duration::max();

  bool holds(Duration moment) const { return start <= moment && moment <= end; }
};

/// Takes a file's bytes as they come.
using TextSink = std::function<void(std::string_view)>;

constexpr std::size_t kUsualIntervals = 200;

struct RunOptions {
  bool check = false;
  bool log = false;  ///< tells each fault's steps to spdlog

  /// If not 0, the result gets `processes`, and at most this many `intervals`; fewer where there are many processes.
  std::size_t intervals = 0;

  TextSink timeline;  ///< see recorders.h; each costs nothing unless it is set
  TextSink waveform;
  std::string waveform_scratch;
  TimeWindow window;

  /// Called every few million references with the share that is done, if the schedule tells, and the references so far.
  std::function<void(std::optional<double>, std::uint64_t)> on_progress;
};

/// Builds a machine and runs it in this host process, which can do so only once. The result has `system`, and more as
/// `options` ask.
Json run_timed(const Scenario& scenario, std::vector<Program> programs, const Schedule& schedule,
               const RunOptions& options);

/// A whole result of `run`: its format, the resolved scenario, what run_timed() gave, and any notes on its meaning.
Json run_result(const Scenario& scenario, Json measured);

}  // namespace pagelab
