#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include <span>
#include "base/names.h"
#include "cli/output/text/chart.h"
#include "cli/output/text/table.h"
#include "cli/output/text/timed_views.h"
#include "cli/output/timed_words.h"
#include "lab/analysis/access_time.h"
#include "lab/scenario/parts.h"

namespace pagelab::cli {
namespace {

constexpr int kShareBarWidth = 24;
constexpr std::size_t kMostProcessRows = 40;
constexpr std::array<TimePart, 3> kCpuParts{{{"user", "user"}, {"kernel", "kernel"}, {"idle", "idle"}}};

/// A table of parts with their shares of the whole.
std::string parts_view(const Json& parts, double whole, std::span<const TimePart> labels) {
  TextTable table({{"", Align::left}, {""}, {""}, {"", Align::left}});
  for (const auto& [field, label] : labels) {
    const double part = parts[field];
    const double share = ratio(part, whole);
    table.add({pad(label, 13, Align::left), pad(format_nanoseconds(part), 9, Align::right),
               pad(format_percent(share), 7, Align::right), bar(share, kShareBarWidth)});
  }
  return table.render(2);
}

/// A line on the fault rate that slows accesses by a tenth; none if no rate does.
std::string tolerable_rate_view(double access_ns, double fault_ns) {
  const std::optional<double> rate = tolerable_fault_rate(access_ns, fault_ns);
  if (!rate) return "";
  return fmt::format("  For a slowdown under 10 %, p must be below {:.3g}: one fault in {}.\n", *rate,
                     counted(std::llround(1 / *rate), "reference"));
}

std::string access_time_view(const Json& system) {
  const Json& textbook = system["textbook"];
  return fmt::format("Effective access time: {}\n", format_nanoseconds(system["eat_ns"])) +
         parts_view(system["eat_parts_ns"], system["eat_ns"], kAccessParts) +
         fmt::format(
             "  Textbook estimate: {} = (1 \u2212 p) \u00d7 {} + p \u00d7 {}, with p = {:.3g} major faults a "
             "reference.\n"
             "  It leaves out queueing and write-back.\n",
             format_nanoseconds(textbook["eat_ns"]), format_nanoseconds(textbook["access_ns"]),
             format_nanoseconds(textbook["fault_ns"]), textbook["p"].get<double>()) +
         tolerable_rate_view(textbook["access_ns"], textbook["fault_ns"]);
}

/// One flat table for a 64-bit space has more bytes than an integer can count.
std::string table_size_text(const Json& bytes) {
  return bytes.is_number_integer() ? format_bytes(Bytes{bytes.get<std::uint64_t>()})
                                   : fmt::format("{:.3g} B", bytes.get<double>());
}

void add_translation_counts(TextTable& table, const Json& result) {
  const Json& system = result["system"];
  const auto count = [&](const char* field) { return format_count(system[field]); };
  table.add({"TLB misses", count("tlb_misses"),
             format_percent(ratio(system["tlb_misses"].get<double>(), system["references"].get<double>())) +
                 " of references"});
  table.add({"size of page tables", table_size_text(system["page_table_bytes"]),
             fmt::format("{}; walks read {} entries", result["scenario"]["page_table"]["kind"].get<std::string>(),
                         count("table_reads"))});
  if (system["shootdowns"] > 0) {
    table.add({"TLB shootdowns", count("shootdowns"),
               fmt::format("{} interrupts of other cores, {} in all", count("shootdown_interrupts"),
                           format_nanoseconds(system["shootdown_ns"]))});
  }
  if (!result.contains("huge_page_bytes")) return;
  table.add({"huge pages", count("huge_faults"),
             fmt::format("of {}; {} split, and {} in them never used",
                         format_bytes(Bytes{result["huge_page_bytes"].get<std::uint64_t>()}), count("huge_splits"),
                         format_bytes(Bytes{system["huge_waste_bytes"].get<std::uint64_t>()}))});
}

std::string counts_view(const Json& result) {
  const Json& system = result["system"];
  const auto count = [&](const char* field) { return format_count(system[field]); };
  TextTable table({{"", Align::left}, {""}, {"", Align::left}});
  table.add(
      {"faults", count("faults"), fmt::format("{} major, {} minor", count("major_faults"), count("minor_faults"))});
  const bool uses_files = system["file_reads"] > 0 || system["file_writes"] > 0;
  const auto split = [&](const char* word, const char* swap, const char* files) {
    return uses_files ? fmt::format("{1} {0} swap, {2} {0} files", word, count(swap), count(files)) : "";
  };
  table.add({"pages read", count("disk_reads"), split("from", "swap_reads", "file_reads")});
  table.add({"pages written", count("disk_writes"), split("to", "swap_writes", "file_writes")});
  table.add({"most frames in use", count("peak_frames")});
  if (system["cache_hits"] > 0 || system["cache_misses"] > 0) {
    table.add({"page cache hits", count("cache_hits"), count("cache_misses") + " misses, in read and write calls"});
  }
  if (system["readahead"] > 0)
    table.add({"pages read ahead", count("readahead"), count("readahead_used") + " used before they left"});
  add_translation_counts(table, result);
  table.add({"context switches", count("context_switches")});
  if (system["prefetches"] > 0)
    table.add({"pages prefetched", count("prefetches"),
               fmt::format("{} used before they left, {} by the very next reference", count("prefetches_used"),
                           count("prefetches_used_next"))});
  if (system["suspensions"] > 0) {
    const Json& by = system["suspensions_by"];
    table.add({"suspensions", count("suspensions"),
               fmt::format("{} by the controller's rule, {} by the guard against starvation, {} in rotation",
                           format_count(by["rule"]), format_count(by["guard"]), format_count(by["rotation"]))});
  }
  for (const auto& [field, label] : {std::pair{"prepaged", "pages prepaged"},
                                     {"reclaims", "taken back from the free list"},
                                     {"forks", "forks"},
                                     {"migrations", "moves to another core"},
                                     {"cow_copies", "copies on write"},
                                     {"rm_traps", "traps to learn R or M"}}) {
    if (system[field] > 0) table.add({label, count(field)});
  }
  return "Counts\n" + table.render(2);
}

/// An ended process has no quota left, so the table shows those that it has had.
std::string quota_text(const Json& range) {
  return range["least"] == range["most"] ? format_count(range["most"])
                                         : format_count(range["least"]) + " to " + format_count(range["most"]);
}

std::string processes_view(const Json& processes, const Json& system) {
  const bool suspends = system["suspensions"] > 0;
  const bool forks = system["forks"] > 0;
  const bool does_io = system["io_requests"] > 0;
  std::vector<TextTable::Column> columns{{"process", Align::left},
                                         {"state", Align::left},
                                         {"references"},
                                         {"faults"},
                                         {"writes"},
                                         {"access"},
                                         {"user"},
                                         {"ready"},
                                         {"paging"}};
  const bool has_quotas = processes[0].contains("quota_range");
  if (has_quotas) columns.insert(columns.begin() + 2, {"quota"});
  if (does_io) columns.push_back({"device"});
  if (forks) columns.push_back({"child"});
  if (suspends) columns.push_back({"suspended"});
  TextTable table(columns);
  for (std::size_t i = 0; i < std::min(processes.size(), kMostProcessRows); ++i) {
    const Json& process = processes[i];
    const auto wait = [&](const char* state) { return format_nanoseconds(process["wait_ns"][state]); };
    std::vector<std::string> cells{process["name"],
                                   process["state"],
                                   format_count(process["references"]),
                                   format_count(process["faults"]),
                                   format_count(process["disk_writes"]),
                                   format_nanoseconds(process["eat_ns"]),
                                   format_nanoseconds(process["cpu_ns"]["user"]),
                                   wait("ready"),
                                   wait("paging")};
    if (has_quotas) cells.insert(cells.begin() + 2, quota_text(process["quota_range"]));
    if (does_io) cells.push_back(wait("device"));
    if (forks) cells.push_back(wait("child"));
    if (suspends) cells.push_back(wait("suspended"));
    table.add(cells);
  }
  std::string text = table.render();
  if (processes.size() > kMostProcessRows)
    text += fmt::format("... and {} more; --csv has them all.\n", processes.size() - kMostProcessRows);
  if (std::ranges::any_of(processes, [](const Json& process) { return process["threads"] > 1; }))
    text += "A process's times are summed over its threads.\n";
  if (processes.size() > 1) {
    text += fmt::format("The least served process had {} of an equal share of the CPU while it lived.\n",
                        format_percent(system["fairness"]["least_share"]));
  }
  return text;
}

std::string pressure_view(const Json& pressure) {
  if (pressure["some"] == 0) return "";
  return fmt::format("  Memory pressure: a process was stalled for memory {} of the time, and all that could run {}.\n",
                     format_percent(pressure["some"]), format_percent(pressure["full"]));
}

std::string cpu_time_heading(const Json& result) {
  const Json& disk = result["scenario"]["disk"];
  const std::size_t cores = result["cores"].size();
  const std::string start = cores == 1 ? "CPU time" : fmt::format("CPU time of all {} cores", cores);
  if (disk["model"] == "zram") return start + ", in which the kernel does the work of zram\n";
  if (disk.value("channels", 1U) == 1)
    return fmt::format("{}, with the disk {} busy\n", start, disk_load(result).figure);
  return wrapped(fmt::format("{}, with {} disk channels busy on average; waiting for them is {} of the access time",
                             start, disk_load(result).figure, format_percent(disk_wait_share(result["system"]))));
}

std::string cores_view(const Json& result) {
  const Json& system = result["system"];
  if (result["cores"].size() == 1) return "";
  TextTable table({{"core"}, {"references"}, {"user"}, {"kernel"}, {"idle"}, {"", Align::left}});
  for (std::size_t i = 0; i < result["cores"].size(); ++i) {
    const Json& core = result["cores"][i];
    const auto share = [&](const char* part) {
      return format_percent(ratio(core["cpu_ns"][part].get<double>(), system["time_ns"].get<double>()));
    };
    table.add({std::to_string(i), format_count(core["references"]), share("user"), share("kernel"), share("idle"),
               bar(core["cpu_utilization"], kShareBarWidth)});
  }
  return fmt::format("  Of the kernel's time, {} went to waiting for its one lock.\n\n{}",
                     format_nanoseconds(system["lock_wait_ns"]), table.render(2));
}

}  // namespace

std::string run_view(const Json& result) {
  const Json& system = result["system"];
  const Json& warmup = system["warmup"];
  std::string text = machine_view(result);
  text += fmt::format("{} in {}", counted(system["references"], "reference"), format_nanoseconds(system["time_ns"]));
  if (warmup["time_ns"] > 0) text += fmt::format(", after a warm-up of {}", format_nanoseconds(warmup["time_ns"]));
  text += "\n\n" + access_time_view(system);
  text += "\n" + cpu_time_heading(result);
  const double cpu_time = system["time_ns"].get<double>() * static_cast<double>(result["cores"].size());
  text += parts_view(system["cpu_ns"], cpu_time, kCpuParts);
  text += pressure_view(system["pressure"]) + cores_view(result);
  return text + "\n" + counts_view(result) + "\n" + processes_view(result["processes"], system) + notes_view(result);
}

}  // namespace pagelab::cli
