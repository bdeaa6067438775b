#include "lab/study/thrashing.h"

#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "base/limits.h"
#include "lab/scenario/parts.h"

namespace pagelab {
namespace {

constexpr double kKneeShare = 0.9;
constexpr double kStarvingShare = 0.1;

// Bounds on a point's work, which keep a study quick whatever the workload.
constexpr double kFewestReferences = 20e6;
constexpr double kMostReferences = 400e6;
constexpr double kMostFaults = 500e3;

std::string finding_for(const std::vector<const Json*>& rows, const Json& peak, const Json& knee) {
  const auto busy = [](const Json& row) { return row["cpu_utilization"].get<double>(); };
  const auto degree = [](const Json& row) { return row["processes"].get<std::uint64_t>(); };
  const Json& last = *rows.back();
  if (rows.size() == 1) {
    return fmt::format("With {}, the CPU does useful work {} of the time.", counted(degree(last), "process"),
                       format_percent(busy(last)));
  }
  if (&knee == &last) {
    const bool is_starved = busy(peak) < 0.5 && disk_wait_share(last) > 0.5;
    return fmt::format("CPU utilisation is {} with {}, within a tenth of its peak: {}.", format_percent(busy(last)),
                       counted(degree(last), "process"),
                       is_starved ? "the disk holds it down at every degree" : "no collapse in this range");
  }
  return fmt::format(
      "CPU utilisation peaks at {} and holds up to {}; with {} it is {}, and an access takes {} instead of {}, "
      "of which {} is spent waiting for the disk.",
      format_percent(busy(peak)), counted(degree(knee), "process"), degree(last), format_percent(busy(last)),
      format_nanoseconds(last["eat_ns"]), format_nanoseconds(knee["eat_ns"]), format_percent(disk_wait_share(last)));
}

/// High utilisation can come from a few processes that keep their pages while the rest starve.
std::string starvation_in(const std::vector<const Json*>& rows, const Json& knee) {
  for (const Json* row : rows) {
    const double least = (*row)["fairness"]["least_share"];
    if ((*row)["processes"] > knee["processes"] || least >= kStarvingShare) continue;
    return fmt::format(" Already with {}, one starves: it has {} of an equal share of the CPU.",
                       counted((*row)["processes"], "process"), format_percent(least));
  }
  return "";
}

Json curve_of(const Json& varied, const std::vector<const Json*>& rows) {
  const auto busy = [](const Json* row) { return (*row)["cpu_utilization"].get<double>(); };
  const Json* peak = *std::ranges::max_element(rows, {}, busy);
  const Json* knee =
      *std::find_if(rows.rbegin(), rows.rend(), [&](const Json* row) { return busy(row) >= kKneeShare * busy(peak); });
  return {{"values", varied},
          {"knee", (*knee)["processes"]},
          {"peak_utilization", busy(peak)},
          {"finding", finding_for(rows, *peak, *knee) + starvation_in(rows, *knee)}};
}

}  // namespace

std::uint64_t frames_for_knee(const std::vector<Behaviour>& behaviours, std::uint64_t most_processes) {
  const std::uint64_t fitting = std::max<std::uint64_t>(most_processes / 3, 1);
  std::uint64_t frames = behaviours[fitting % behaviours.size()].busy_pages / 2;
  for (std::uint64_t i = 0; i < fitting; ++i) frames += behaviours[i % behaviours.size()].busy_pages;
  return std::min(frames, limits::kFrames);
}

/// Each stretch has a limit in references, which ends it when the processes fit, and one in time, which ends it when
/// they thrash. The warm-up lets every process show all that it does twice, and have two quanta. With load control, a
/// stretch also has to hold a rotation of all the processes.
Schedule thrashing_schedule(const Scenario& scenario, const std::vector<Behaviour>& behaviours, std::uint64_t degree) {
  const HardwareConfig& hardware = scenario.hardware;
  const double access = nanoseconds(hardware.cpu.instruction_time + hardware.tlb.latency + hardware.memory.latency);
  const double fault = nanoseconds(nominal_fault_time(scenario));
  const auto frames = static_cast<double>(hardware.memory.frames);
  double most_references = kMostReferences;
  double periods = 0;
  double pages = 0;
  double io = 0;
  for (std::uint64_t i = 0; i < degree; ++i) {
    const Behaviour& process = behaviours[i % behaviours.size()];
    periods += static_cast<double>(process.period);
    if (process.has_events) most_references = std::max(most_references, 2 * periods);  // a whole program has phases
    pages += std::min(static_cast<double>(process.busy_pages), frames);
    io += nanoseconds(process.io_per_reference) / static_cast<double>(degree * degree);
  }
  const double loading = 2 * std::min(pages, frames) * fault;
  const double rotation = scenario.kernel.load_control == "none" ? 0 : 8 * pages * fault;
  const double rounds = 2 * static_cast<double>(degree) * nanoseconds(std::max(scenario.kernel.quantum, hardware.tick));
  const auto stretch = [&](double references, double least_time) {
    references = std::min(std::max({references, rotation / access, rounds / access}), most_references);
    const double time =
        std::max(std::min(4 * references * (access + io), kMostFaults * fault), references * (access + io));
    const double picoseconds = 1000 * std::min(time + least_time, nanoseconds(limits::kTime) / 4);
    return Stretch{Duration(static_cast<std::int64_t>(picoseconds) + 1),
                   static_cast<std::uint64_t>(std::ceil(references))};
  };

  Schedule schedule = Schedule::of(scenario.run);
  if (!schedule.warmup) schedule.warmup = stretch(2 * periods, loading);
  if (!schedule.measured.time && !schedule.measured.references)
    schedule.measured = stretch(std::max(2 * periods, kFewestReferences), loading);
  return schedule;
}

std::vector<std::string> thrashing_notes(const Scenario& scenario) {
  std::vector<std::string> notes;
  const RunConfig& run = scenario.run;
  const bool has_length = run.duration || run.references;
  if (!run.warmup || !has_length) {
    const char* picked = run.warmup ? "length" : has_length ? "warm-up" : "warm-up and length";
    notes.push_back(fmt::format("Picked each point's {}, as its row shows; see run.warmup and run.duration.", picked));
  }
  if (std::ranges::any_of(scenario.processes, [](const ProcessSpec& process) { return process.start > Duration{}; })) {
    notes.emplace_back("The degree is held constant, so every process starts at once, whatever its `start`.");
  }
  const auto is_cut_pattern = [](const ProcessSpec& process) { return process.trace.empty() && process.references; };
  if (std::ranges::any_of(scenario.processes, is_cut_pattern))
    notes.emplace_back("A pattern runs without end here, so its `references` has no effect.");
  return notes;
}

void add_knees(Json& result) {
  std::vector<std::pair<Json, std::vector<const Json*>>> groups;
  for (const Json& row : result["rows"]) {
    if (row.contains("error")) continue;
    Json varied = Json::object();
    for (const auto& axis : result["vary"].items()) varied[axis.key()] = row[axis.key()];
    if (groups.empty() || groups.back().first != varied) groups.emplace_back(varied, std::vector<const Json*>{});
    groups.back().second.push_back(&row);
  }
  Json curves = Json::array();
  for (const auto& [varied, rows] : groups) curves.push_back(curve_of(varied, rows));
  result["knee"] = curves.empty() ? Json() : curves[0]["knee"];
  result["finding"] = curves.empty() ? Json("No point has a result.") : curves[0]["finding"];
  result["curves"] = std::move(curves);
}

}  // namespace pagelab
