#include <fmt/format.h>

#include <algorithm>

#include "cli/output/html/report.h"
#include "cli/output/html/timed.h"
#include "cli/output/timed_words.h"
#include "lab/scenario/scenario.h"

namespace pagelab::cli {
namespace {

constexpr std::size_t kMostColours = 12;
constexpr std::size_t kMostLanes = 24;

/// Neighbouring processes that are shown as one.
struct ProcessGroup {
  std::string name;
  std::size_t first;
  std::size_t end;
  double threads = 0;

  double sum(const Json& interval, const char* field) const {
    const Json& values = interval["processes"][field];
    double total = 0;
    for (std::size_t i = first; i < end; ++i) total += values[i].get<double>();
    return total;
  }
};

/// At most `most` groups. The plot's caption tells of any that hold several processes.
std::vector<ProcessGroup> group_processes(const Json& processes, std::size_t most, Plot& plot) {
  const std::size_t size = (processes.size() + most - 1) / most;
  std::vector<ProcessGroup> groups;
  for (std::size_t first = 0; first < processes.size(); first += size) {
    const std::size_t end = std::min(first + size, processes.size());
    std::string name = processes[first]["name"];
    if (end - first > 1) name += " – " + processes[end - 1]["name"].get<std::string>();
    groups.push_back({name, first, end});
    for (std::size_t i = first; i < end; ++i) groups.back().threads += processes[i]["threads"].get<double>();
  }
  if (size > 1)
    plot.caption +=
        fmt::format(" The {} processes are taken together in groups of {}.", format_count(processes.size()), size);
  return groups;
}

double end_of(const Json& interval) { return interval["start_ns"].get<double>() + interval["time_ns"].get<double>(); }

Plot over_time(const Json& result, Plot plot) {
  plot.x = {"Simulated time", Measure::nanoseconds};
  for (const Json& interval : result["intervals"]) plot.edges.push_back(interval["start_ns"]);
  plot.edges.push_back(end_of(result["intervals"].back()));
  return plot;
}

/// A point for each interval in which `value` gives one: at its end on a line, and else in its column.
template <class Value>
Plot::Series& add_history(Plot& plot, const Json& result, const std::string& name, Value value) {
  Plot::Series series{name};
  for (std::size_t i = 0; i < result["intervals"].size(); ++i) {
    const std::optional<double> y = value(result["intervals"][i]);
    if (y) series.points.push_back({plot.kind == Plot::Kind::lines ? plot.edges[i + 1] : static_cast<double>(i), y});
  }
  return plot.series.emplace_back(std::move(series));
}

Plot access_parts_plot(const Json& system) {
  Plot plot{.id = "access-parts",
            .kind = Plot::Kind::bars,
            .title = "Where access time goes",
            .caption = fmt::format(
                "The parts add up to {}. The textbook formula, which leaves out queueing and write-back, gives {}.",
                format_nanoseconds(system["eat_ns"]), format_nanoseconds(system["textbook"]["eat_ns"])),
            .x = {"", Measure::name},
            .y = {"Mean time for each reference", Measure::nanoseconds},
            .series = {{}}};
  for (const auto& [field, label] : kAccessParts) {
    plot.series[0].points.push_back(
        {static_cast<double>(plot.x.names.size()), system["eat_parts_ns"][field].get<double>()});
    plot.x.names.emplace_back(label);
  }
  return plot;
}

Plot busy_plot(const Json& result) {
  Plot plot = over_time(
      result, {.id = "utilisation",
               .title = "How busy the CPU and the disk are",
               .caption = "Each point covers the interval that ends there. The CPU's share counts useful work only.",
               .y = {"Utilisation", Measure::share}});
  const auto channels = result["scenario"]["disk"].value("channels", 1U);
  if (channels > 1) {
    plot.caption += fmt::format(
        " The disk's share is a mean over its {} channels, of which a fault uses one, so it can be low while the disk "
        "is the bottleneck.",
        channels);
  }
  add_history(plot, result, "CPU", [](const Json& interval) { return interval["cpu_utilization"].get<double>(); });
  add_history(plot, result, "disk", [](const Json& interval) { return interval["disk_utilization"].get<double>(); });
  return plot;
}

Plot cores_plot(const Json& result) {
  Plot plot = over_time(result, {.id = "cores",
                                 .kind = Plot::Kind::lanes,
                                 .title = "How busy each core is",
                                 .caption = "A lane is filled as far as its core does useful work.",
                                 .y = {"Share of the interval", Measure::share},
                                 .rows = {"Core", Measure::name}});
  Plot::Series& series = plot.series.emplace_back(Plot::Series{"useful work"});
  for (std::size_t core = 0; core < result["cores"].size(); ++core) {
    plot.rows.names.push_back(fmt::format("core {}", core));
    for (std::size_t column = 0; column < result["intervals"].size(); ++column) {
      const double share = result["intervals"][column]["core_utilization"][core];
      if (share > 0) series.points.push_back({.x = static_cast<double>(column), .y = share, .row = core});
    }
  }
  return plot;
}

Plot pressure_plot(const Json& result) {
  Plot plot =
      over_time(result, {.id = "pressure",
                         .title = "Memory pressure",
                         .caption = "As Linux's PSI: \"some\" is the time in which a process was stalled for lack of "
                                    "memory, and \"full\" the time in which no other could run either.",
                         .y = {"Share of the interval", Measure::share}});
  for (const char* name : {"some", "full"}) {
    add_history(plot, result, name, [&](const Json& interval) { return interval["pressure"][name].get<double>(); });
  }
  return plot;
}

/// A stack that is higher than the memory looks like a mistake, so the chart says why it is, and where memory ends.
void mark_shared_frames(Plot& plot, std::uint64_t frames) {
  const auto height = [&](std::size_t column) {
    double pages = 0;
    for (const Plot::Series& series : plot.series) pages += series.points[column].y.value_or(0);
    return pages;
  };
  for (std::size_t column = 0; column + 1 < plot.edges.size(); ++column) {
    if (height(column) <= static_cast<double>(frames)) continue;
    plot.caption += fmt::format(
        " The stack rises above the {} of memory, because a shared page counts for each process that maps it.",
        counted(frames, "frame"));
    plot.marks.push_back({"y", static_cast<double>(frames), "frames of memory:"});
    return;
  }
  plot.caption += " A shared page counts for each process that maps it.";
}

Plot frames_plot(const Json& result) {
  Plot plot = over_time(result, {.id = "frames",
                                 .kind = Plot::Kind::stack,
                                 .title = "Who holds the frames",
                                 .caption = "Resident pages at the end of each interval.",
                                 .y = {"Frames"}});
  for (const ProcessGroup& group : group_processes(result["processes"], kMostColours, plot)) {
    add_history(plot, result, group.name, [&](const Json& interval) { return group.sum(interval, "resident_pages"); });
  }
  if (result["system"]["file_reads"] > 0 || result["system"]["cache_misses"] > 0) {
    plot.caption += " Pages that are cached and not mapped are left out.";
  }
  const auto free_frames = [](const Json& interval) { return interval["free_frames"].get<double>(); };
  add_history(plot, result, "free", free_frames).is_yardstick = true;
  mark_shared_frames(plot, result["scenario"]["memory"]["frames"]);
  return plot;
}

Plot quota_plot(const Json& result) {
  Plot plot = over_time(result, {.id = "quotas",
                                 .title = "What the allocator grants",
                                 .caption = "Quotas at the end of each interval.",
                                 .y = {"Quota in frames"}});
  for (const ProcessGroup& group : group_processes(result["processes"], kMostColours, plot)) {
    add_history(plot, result, group.name, [&](const Json& interval) { return group.sum(interval, "quota"); });
  }
  return plot;
}

Plot fault_rate_plot(const Json& result) {
  Plot plot = over_time(
      result,
      {.id = "fault-rates",
       .title = "How often each process faults",
       .caption = "Faults for each second of the process's own work on the CPU, in each interval in which it ran.",
       .y = {"Faults a second of own time", Measure::real}});
  if (result.contains("pff_bounds")) {
    plot.marks = {{"y", result["pff_bounds"]["upper"], "PFF adds frames above"},
                  {"y", result["pff_bounds"]["lower"], "PFF takes frames below"}};
  }
  for (const ProcessGroup& group : group_processes(result["processes"], kMostColours, plot)) {
    add_history(plot, result, group.name, [&](const Json& interval) {
      const double own = group.sum(interval, "user_ns");
      return own > 0 ? std::optional(group.sum(interval, "faults") / own * 1e9) : std::nullopt;
    });
  }
  return plot;
}

Plot states_plot(const Json& result) {
  Plot plot = over_time(
      result,
      {.id = "states",
       .kind = Plot::Kind::lanes,
       .title = "Running, waiting or suspended",
       .caption =
           "A lane's height is divided as the process's time is. It is blank before the start and after the end.",
       .y = {"Share of the interval", Measure::share},
       .rows = {"Process", Measure::name}});
  const std::vector<ProcessGroup> groups = group_processes(result["processes"], kMostLanes, plot);
  for (const ProcessGroup& group : groups) plot.rows.names.push_back(group.name);
  for (const auto& [field, label] : {std::pair{"running_ns", "running"},
                                     {"paging_ns", "waiting for a page"},
                                     {"device_ns", "waiting for a device"},
                                     {"ready_ns", "ready"},
                                     {"suspended_ns", "suspended"},
                                     {"child_ns", "waiting for a child"}}) {
    if (field == std::string_view("child_ns") && result["system"]["forks"] == 0) continue;
    Plot::Series& series = plot.series.emplace_back(Plot::Series{label, {}, label == std::string_view("suspended")});
    for (std::size_t column = 0; column < result["intervals"].size(); ++column) {
      const Json& interval = result["intervals"][column];
      for (std::size_t row = 0; row < groups.size(); ++row) {
        const double whole = interval["time_ns"].get<double>() * groups[row].threads;
        const double share = ratio(groups[row].sum(interval, field), whole);
        if (share > 0) series.points.push_back({.x = static_cast<double>(column), .y = share, .row = row});
      }
    }
  }
  return plot;
}

Plot fairness_plot(const Json& result) {
  const Json& fairness = result["system"]["fairness"];
  Plot plot{.id = "fairness",
            .kind = Plot::Kind::bars,
            .title = "How fairly the CPU is shared",
            .caption = fmt::format("The least served process had {} of an equal share; Jain's index is {:.3f}.",
                                   format_percent(fairness["least_share"]), fairness["jain"].get<double>()),
            .x = {"", Measure::name},
            .y = {"Useful work, as a share of the process's life", Measure::share},
            .series = {{}}};
  std::vector<std::pair<double, std::string>> shares;
  for (const Json& process : result["processes"]) {
    double life = process["cpu_ns"]["user"].get<double>() + process["cpu_ns"]["kernel"].get<double>();
    for (const char* wait : {"ready", "paging", "device", "suspended"}) life += process["wait_ns"][wait].get<double>();
    if (life > 0) shares.emplace_back(process["cpu_ns"]["user"].get<double>() / life, process["name"]);
  }
  if (shares.size() > kMostLanes) {
    plot.caption += fmt::format(" These are the {} least served of {}.", kMostLanes, format_count(shares.size()));
    std::ranges::sort(shares);
    shares.resize(kMostLanes);
  }
  for (const auto& [share, name] : shares) {
    plot.series[0].points.push_back({static_cast<double>(plot.x.names.size()), share});
    plot.x.names.push_back(name);
  }
  return plot;
}

std::string run_finding(const Json& system) {
  if (system["references"] == 0) return "No reference was completed in the measured time.";
  const auto time_of = [&](const TimePart& part) { return system["eat_parts_ns"][part.field].get<double>(); };
  const TimePart& most = *std::ranges::max_element(kAccessParts, {}, time_of);
  return fmt::format("The CPU does useful work {} of the time, and an access takes {}, of which {} goes to the {}.",
                     format_percent(system["cpu_utilization"]), format_nanoseconds(system["eat_ns"]),
                     format_percent(ratio(time_of(most), system["eat_ns"].get<double>())), most.label);
}

}  // namespace

Report run_report(const Json& result) {
  const Json& system = result["system"];
  Report report = timed_report(result);
  report.finding = run_finding(system);
  report.facts = {{"references", format_count(system["references"])},
                  {"measured time", format_nanoseconds(system["time_ns"])},
                  {"faults", format_count(system["faults"])},
                  {"pages written", format_count(system["disk_writes"])},
                  {disk_load(result).label, disk_load(result).figure}};
  if (system["shootdowns"] > 0) report.facts.emplace_back("TLB shootdowns", format_count(system["shootdowns"]));
  if (system["huge_faults"] > 0) report.facts.emplace_back("huge pages", format_count(system["huge_faults"]));
  report.plots = {access_parts_plot(system)};
  if (result["intervals"].empty()) return report;
  report.plots.insert(report.plots.end(), {busy_plot(result), frames_plot(result)});
  if (result["cores"].size() > 1) report.plots.push_back(cores_plot(result));
  const auto has_all_quotas = [&](const Json& interval) {
    return interval["processes"].value("quota", Json::array()).size() == result["processes"].size();
  };
  if (std::ranges::all_of(result["intervals"], has_all_quotas)) report.plots.push_back(quota_plot(result));
  report.plots.insert(report.plots.end(), {fault_rate_plot(result), states_plot(result)});
  if (system["pressure"]["some"] > 0) report.plots.push_back(pressure_plot(result));
  if (result["processes"].size() > 1) report.plots.push_back(fairness_plot(result));
  return report;
}

}  // namespace pagelab::cli
