#include "lab/machine/timed_run.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "lab/machine/machine.h"
#include "lab/machine/recorders.h"
#include "lab/scenario/parts.h"

namespace pagelab {
namespace {

constexpr std::uint64_t kProgressStep = 1U << 20;
/// An interval has figures for every process, so a run with many processes gets fewer intervals.
constexpr std::size_t kMostIntervalsTimesProcesses = 10'000;

/// Snapshots at even steps of time. When they grow too many, every other one goes and the step doubles.
class TimeSeries {
 public:
  TimeSeries(Snapshot first, std::size_t most)
      : most_(2 * std::max<std::size_t>(std::min(kMostIntervalsTimesProcesses / first.processes.size(), most) / 2, 2)),
        next_(first.now + step_) {
    snapshots_.push_back(std::move(first));
  }

  Duration next() const { return next_; }

  void add(Snapshot snapshot) {
    snapshots_.push_back(std::move(snapshot));
    if (snapshots_.size() > most_) {
      for (std::size_t i = 1; 2 * i < snapshots_.size(); ++i) snapshots_[i] = std::move(snapshots_[2 * i]);
      snapshots_.resize(most_ / 2 + 1);
      step_ *= 2;
    }
    const Duration start = snapshots_.front().now;
    next_ = start + step_ * ((snapshots_.back().now - start) / step_ + 1);
  }

  /// A remainder of less than half a step joins the interval before it, where its rates cannot mislead.
  Json intervals(const Snapshot& last) const {
    std::size_t count = snapshots_.size();
    if (count > 1 && last.now - snapshots_.back().now < step_ / 2) --count;
    Json rows = Json::array();
    for (std::size_t i = 0; i < count && snapshots_[i].now < last.now; ++i) {
      rows.push_back(interval_json(snapshots_[i], i + 1 == count ? last : snapshots_[i + 1]));
    }
    return rows;
  }

 private:
  std::size_t most_;
  Duration step_ = std::chrono::nanoseconds(100);
  Duration next_;
  std::vector<Snapshot> snapshots_;
};

/// The most references that one thread can make in a stretch, each of which takes at least the memory's latency.
std::uint64_t most_references_in(const Stretch& stretch, const HardwareConfig& hardware) {
  const std::uint64_t by_time = stretch.time ? *stretch.time / hardware.memory.latency + 1 : limits::kReferences;
  return std::min({by_time, stretch.references.value_or(by_time), limits::kReferences});
}

std::vector<std::string> thread_names(const std::vector<Program>& programs) {
  std::vector<std::string> names;
  for (const Program& program : programs) {
    for (std::size_t thread = 0; thread < program.threads.size(); ++thread) names.push_back(program.name_of(thread));
  }
  return names;
}

class Experiment {
 public:
  Experiment(Machine& machine, const RunOptions& options)
      : machine_(machine), processor_(machine.board.processor), options_(options) {}

  Json perform(const Scenario& scenario, const Schedule& schedule, const std::vector<std::string>& names) {
    if (schedule.warmup && !run(*schedule.warmup, nullptr, false)) {
      if (machine_.kernel.processes().back().state() == State::killed) {
        throw InputError(
            "the processes were killed during the warm-up: they reached outside process.address_space or their "
            "regions, or stored to shared text");
      }
      throw InputError(
          fmt::format("every process ended during the warm-up, after {} references and {}; shorten run.warmup",
                      format_count(processor_.references()), format_duration(processor_.now())));
    }
    processor_.bring_level();
    const Snapshot first = machine_.snapshot();
    TimeSeries series(first, options_.intervals);
    run(schedule.measured, options_.intervals > 0 ? &series : nullptr, true);
    processor_.bring_level();
    machine_.kernel.audit();
    const Snapshot last = machine_.snapshot();
    Json result{{"system", system_json(first, last, scenario)}};
    if (options_.intervals > 0) {
      result["processes"] = processes_json(first, last, names);
      result["intervals"] = series.intervals(last);
      result["cores"] = cores_json(first, last);
    }
    return result;
  }

 private:
  /// Returns false if every process has ended.
  bool run(const Stretch& stretch, TimeSeries* series, bool shows_share) {
    const Breakpoint start{processor_.now(), processor_.references()};
    const Breakpoint end{
        stretch.time && *stretch.time <= limits::kTime - start.time ? start.time + *stretch.time : kNever,
        stretch.references ? start.references + *stretch.references : UINT64_MAX};
    while (processor_.now() < end.time && processor_.references() < end.references) {
      const Duration sample = series != nullptr ? series->next() : kNever;
      if (!processor_.run(
              {std::min(end.time, sample), std::min(end.references, processor_.references() + kProgressStep)}))
        return false;
      if (processor_.now() >= sample) series->add(machine_.snapshot());
      if (!options_.on_progress) continue;
      const double share =
          std::max(ratio(processor_.now() - start.time, end.time - start.time),
                   ratio(processor_.references() - start.references, end.references - start.references));
      const bool is_known = shows_share && (stretch.time || stretch.references);
      options_.on_progress(is_known ? std::optional(share) : std::nullopt, processor_.references());
    }
    return !machine_.kernel.has_finished();
  }

  Machine& machine_;
  Processor& processor_;
  const RunOptions& options_;
};

}  // namespace

Schedule Schedule::of(const RunConfig& run) {
  Schedule schedule{.measured = {run.duration, run.references}};
  if (!run.warmup) return schedule;
  const auto* time = std::get_if<Duration>(&*run.warmup);
  schedule.warmup =
      time != nullptr ? Stretch{.time = *time} : Stretch{.references = std::get<std::uint64_t>(*run.warmup)};
  return schedule;
}

Json run_timed(const Scenario& scenario, std::vector<Program> programs, const Schedule& schedule,
               const RunOptions& options) {
  route_systemc_reports();
  std::vector<std::unique_ptr<Observer>> observers;
  if (options.log) observers.push_back(make_fault_log(scenario.hardware.cpu.cores > 1));
  std::vector<std::string> names(programs.size());
  std::ranges::transform(programs, names.begin(), &Program::name);
  const Tracks tracks{thread_names(programs), scenario.hardware.cpu.cores};
  if (options.timeline) observers.push_back(make_timeline(options.timeline, tracks, options.window));
  if (options.waveform)
    observers.push_back(make_waveform(options.waveform, options.waveform_scratch, tracks, options.window));
  Machine::Attachments attachments{.check = options.check};
  for (const auto& observer : observers) attachments.observers.push_back(observer.get());

  const std::uint64_t reach = most_references_in(schedule.measured, scenario.hardware) +
                              (schedule.warmup ? most_references_in(*schedule.warmup, scenario.hardware) : 0);
  for (Program& program : programs) program.reach = reach;
  Machine machine("machine", scenario, std::move(programs), attachments);
  Json result;
  simulate_in_thread([&] {
    result = Experiment(machine, options).perform(scenario, schedule, names);
    for (const auto& observer : observers) observer->on_end(machine.now());
  });
  return result;
}

Json run_result(const Scenario& scenario, Json measured) {
  Json notes = Json::array();
  const Json& processes = measured["processes"];
  if (const auto note = estimate_note(scenario, processes.size())) notes.push_back(*note);
  for (const std::string& note : caveats_of(measured["system"])) notes.push_back(note);
  Json result{{"format", 1}, {"command", "run"}, {"scenario", to_json(scenario)}, {"notes", notes}};
  if (const Json bounds = pff_bounds(scenario); !bounds.is_null()) result["pff_bounds"] = bounds;
  result.update(measured);
  if (const unsigned bits = scenario.hardware.page_table.huge_bits; bits != 0)
    result["huge_page_bytes"] = number(scenario.hardware.memory.page_size.bytes()) << bits;
  return result;
}

}  // namespace pagelab
