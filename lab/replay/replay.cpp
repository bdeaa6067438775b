#include "lab/replay/replay.h"

#include <fmt/format.h>
#include <algorithm>

#include "base/names.h"
#include "lab/analysis/lru_curve.h"
#include "lab/replay/untimed_memory.h"
#include "os/policy/replacement/policies.h"
#include "workloads/traces/streams.h"

namespace pagelab {
namespace {

constexpr std::size_t kPointsInReading = 16;  ///< each has a table of all pages
constexpr std::size_t kSizesWorthCurve = 4;   ///< from this many sizes of LRU on, one LruCurve serves them all

/// Which points are replayed in which reading of the stream.
struct ReplayPlan {
  struct Reading {
    std::vector<std::size_t> points;
    bool studies = false;
  };

  ReplayPlan(const std::vector<ReplayPoint>& given, const ReplaySettings& settings) {
    for (const ReplayPoint& point : given) {
      if (settings.steps) check_step_tables(given.size(), point.frames);
      points.push_back(check_point(point));
    }
    const auto is_lru = [](const CheckedPoint& at) { return at.point.policy == "lru" && at.point.prefetch == "none"; };
    const bool has_curve = !settings.steps && settings.start.pages.empty() && !settings.counts_by_process &&
                           std::size_t(std::ranges::count_if(points, is_lru)) >= kSizesWorthCurve;
    for (std::size_t i = 0; i < points.size(); ++i) {
      if (has_curve && is_lru(points[i])) {
        on_curve.push_back(i);
      } else {
        add(i);
      }
    }
  }

  void add(std::size_t point) {
    if (readings.back().points.size() == kPointsInReading) readings.emplace_back();
    readings.back().points.push_back(point);
    readings.back().studies |= points[point].studies;
    future |= points[point].future;
    profile |= points[point].profile;
  }

  std::vector<CheckedPoint> points;
  std::vector<std::size_t> on_curve;
  std::vector<Reading> readings{1};
  bool future = false;
  bool profile = false;
};

class Replayer {
 public:
  Replayer(const SourceFactory& open, const std::vector<ReplayPoint>& points, const ReplaySettings& settings)
      : open_(open), settings_(settings), plan_(points, settings) {}

  Replayed run() {
    replayed_.results.resize(plan_.points.size());
    if (plan_.future || plan_.profile) survey_.read(*open_(), plan_.future, plan_.profile);
    for (const ReplayPlan::Reading& reading : plan_.readings) read(reading, &reading == &plan_.readings.front());
    curve_.finish();
    for (const std::size_t i : plan_.on_curve) {
      replayed_.results[i] = {curve_.faults(plan_.points[i].point.frames), curve_.writes(plan_.points[i].point.frames)};
    }
    replayed_.pages = std::ranges::count(referenced_, 1);
    return std::move(replayed_);
  }

 private:
  template <class Take>
  void for_each_block(Take take) {
    const std::unique_ptr<ReferenceSource> source = open_();
    replayed_.references = 0;
    for (Batch batch = source->next_batch(); !batch.is_end(); batch = source->next_batch()) {
      if (batch.event == nullptr) take(batch.references);
      replayed_.references += references_in(batch);
    }
  }

  void read(const ReplayPlan::Reading& reading, bool is_first) {
    std::vector<std::unique_ptr<UntimedMemory>> memories;
    memories.reserve(reading.points.size());
    for (const std::size_t i : reading.points) {
      memories.push_back(std::make_unique<UntimedMemory>(plan_.points[i].point, settings_, survey_));
    }
    if (reading.studies) {
      for_each_block([&](std::span<const Reference> block) {
        for (const auto& memory : memories) memory->study(block);
      });
    }
    for_each_block([&](std::span<const Reference> block) {
      survey_.index.keys_of(block, keys_);
      if (is_first) count(block);
      for (const auto& memory : memories) memory->replay(block, keys_);
    });
    for (std::size_t i = 0; i < memories.size(); ++i) replayed_.results[reading.points[i]] = memories[i]->finish();
  }

  /// The index is no count of the pages, since it also holds those that were only guessed.
  void count(std::span<const Reference> block) {
    referenced_.resize(survey_.index.size());
    for (const PageKey key : keys_) referenced_[number(key)] = 1;
    if (!plan_.on_curve.empty()) curve_.add(block, keys_);
  }

  const SourceFactory& open_;
  const ReplaySettings& settings_;
  ReplayPlan plan_;
  Survey survey_;
  LruCurve curve_;
  std::vector<PageKey> keys_;
  std::vector<std::uint8_t> referenced_;
  Replayed replayed_;
};

}  // namespace

CheckedPoint check_point(const ReplayPoint& point) {
  if (point.frames == 0) throw InputError("a replay needs at least 1 frame");
  const PolicyChoice choice = choose_policy(point.policy, point.frames);
  if (choice.needs.cpu_time) {
    throw InputError(
        fmt::format("{}: replay has no time; give the window in references, or use pagelab run", quote(point.policy)));
  }
  const std::unique_ptr<Prefetcher> prefetcher = make_prefetcher(point.prefetch);
  const std::string name = find_named(prefetcher_kinds(), "prefetcher", Options(point.prefetch).name()).name;
  const std::size_t options = end_of_name(point.prefetch);
  CheckedPoint checked{{choice.policy, point.frames, name + point.prefetch.substr(options)},
                       choice.policy,
                       choice.needs.ticks,
                       choice.needs.future,
                       choice.needs.profile,
                       prefetcher && prefetcher->needs_profile(),
                       choice.has_hand,
                       choice.has_counters};
  if (choice.prefetch.empty()) return checked;
  if (prefetcher && name != choice.prefetch) {
    throw InputError(fmt::format("{} prefetches by {}, not by {}; leave out one of the two", quote(point.policy),
                                 choice.prefetch, name));
  }
  if (!prefetcher) checked.point.prefetch = choice.prefetch;
  checked.label.insert(end_of_name(checked.label), "+ng");
  return checked;
}

void check_step_count(std::uint64_t references) {
  if (references <= ReplaySettings::kMostSteps) return;
  throw InputError(fmt::format("--steps shows at most {} references; give a shorter trace, or leave --steps out",
                               ReplaySettings::kMostSteps));
}

void check_step_tables(std::uint64_t tables, std::uint64_t frames) {
  if (tables <= ReplaySettings::kMostStepTables && frames <= ReplaySettings::kMostStepFrames) return;
  throw InputError(fmt::format("--steps shows at most {} tables of {} frames; ask for fewer, or leave --steps out",
                               ReplaySettings::kMostStepTables, ReplaySettings::kMostStepFrames));
}

std::size_t readings_needed(const std::vector<ReplayPoint>& points, const ReplaySettings& settings) {
  const ReplayPlan plan(points, settings);
  const auto studies = std::ranges::count(plan.readings, true, &ReplayPlan::Reading::studies);
  return plan.readings.size() + studies + (plan.future || plan.profile ? 1 : 0);
}

Replayed replay_all(const SourceFactory& open, const std::vector<ReplayPoint>& points, const ReplaySettings& settings) {
  return Replayer(open, points, settings).run();
}

ReplayResult replay(const SourceFactory& open, const ReplayPoint& point, const ReplaySettings& settings) {
  return replay_all(open, {point}, settings).results.front();
}

}  // namespace pagelab
