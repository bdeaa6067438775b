#include "tests/lab/timed/timed.h"

#include "base/names.h"
#include "lab/study/children.h"

namespace pagelab::test {
namespace {

double sum_of(const Json& parts) {
  double sum = 0;
  for (const Json& part : parts) sum += part.get<double>();
  return sum;
}

bool is_close(double a, double b) { return std::abs(a - b) <= 1e-9 * std::max({1.0, a, b}); }

double nanoseconds_in(const Json& text) { return nanoseconds(parse_duration(text.get<std::string>(), Duration(1))); }

/// Holds a process's figures against the scenario, and against others that are counted in another place.
std::string imbalance_of_process(const Json& process, const Json& result) {
  const Json& system = result["system"];
  const Json& scenario = result["scenario"];
  const Json& parts = process["eat_parts_ns"];
  const double references = process["references"];
  const auto total = [&](const char* part) { return parts[part].get<double>() * references; };
  const auto exceeds = [](double a, double b) { return a > b && !is_close(a, b); };
  if (std::ranges::any_of(parts, [](const Json& part) { return part < 0; })) return "a part is negative";
  if (!is_close(total("memory"), nanoseconds_in(scenario["memory"]["latency"]) * references))
    return "a reference did not reach memory exactly once";

  if (exceeds(process["time_ns"], system["time_ns"])) return "a process has outlived the run";
  const bool all_start_at_once =
      std::ranges::all_of(scenario["process"], [](const Json& spec) { return nanoseconds_in(spec["start"]) == 0; });
  const bool has_ended = process["state"] == "exited" || process["state"] == "killed";
  const bool has_forks = std::ranges::any_of(
      scenario["process"], [](const Json& spec) { return spec.value("trace", "").ends_with(".events"); });
  const bool was_there = all_start_at_once && scenario["os"]["prepage"] == "none" && !has_forks;
  if (was_there && !has_ended && !is_close(process["time_ns"], system["time_ns"])) return "a process has lost time";

  if (system["warmup"]["time_ns"] != 0) return "";  // a reference may have begun before the measurement did
  const double instruction = nanoseconds_in(scenario["cpu"]["instruction_time"]);
  const double walk = scenario["tlb"]["refill"] == "software" ? 0 : total("walk");
  const double in_references =
      total("tlb") + walk + total("memory") + instruction * process["instructions"].get<double>();
  const double user = process["cpu_ns"]["user"];
  const bool is_exact = instruction == 0 && process["state"] == "exited";  // a retry repeats the instruction
  if (is_exact ? !is_close(in_references, user) : exceeds(in_references, user))
    return "its references miss its user time";
  const double paging = process["wait_ns"]["paging"];
  if (exceeds(total("disk_queue") + total("disk_service"), paging)) return "it waited for the disk while not blocked";
  const double available = sum_of(process["cpu_ns"]) + paging;
  return exceeds(process["eat_ns"].get<double>() * references, available) ? "accesses outlast their process" : "";
}

}  // namespace

Settings settings_from(std::string_view words) {
  Settings settings;
  for (const std::string_view word : split(words, " \n")) {
    if (word == "|") settings.processes.push_back({"test", {}});
    if (word == "|" || word.empty()) continue;
    const Setting setting = parse_assignment(word, "test");
    const bool is_for_machine = settings.processes.empty() || setting.key.find('.') != std::string::npos;
    (is_for_machine ? settings.overrides : settings.processes.back().settings).push_back(setting);
  }
  return settings;
}

Json timed(std::string_view words, const RunOptions& options) {
  return Json::parse(timed_text(resolve(settings_from(words)), options));
}

std::string timed_text(const Scenario& scenario, const RunOptions& options) {
  return run_in_child([&] {
    alarm(120);  // a run that does not end fails its test
    Sources sources;
    return run_result(scenario,
                      run_timed(scenario, programs_of(scenario, sources, false), Schedule::of(scenario.run), options))
        .dump();
  });
}

std::string imbalance_of(const Json& result) {
  const Json& system = result["system"];
  for (const Json& core : result["cores"]) {
    if (!is_close(sum_of(core["cpu_ns"]), system["time_ns"])) return "user + kernel + idle is not the elapsed time";
  }
  const double cores = result["scenario"]["cpu"]["cores"];
  if (!is_close(sum_of(system["cpu_ns"]), cores * system["time_ns"].get<double>())) return "a core's time is lost";
  const double in_kernel = system["lock_wait_ns"].get<double>() + system["shootdown_ns"].get<double>();
  if (in_kernel > system["cpu_ns"]["kernel"].get<double>() + 1e-3) return "the kernel's time is less than its parts";
  if (system["faults"] > system["references"] || system["tlb_misses"] > system["references"])
    return "a reference counts twice";
  if (sum_of(system["suspensions_by"]) != system["suspensions"]) return "a suspension has no cause";
  const auto sum = [&](const char* a, const char* b) { return system[a].get<double>() + system[b].get<double>(); };
  if (sum("swap_reads", "file_reads") != system["disk_reads"] ||
      sum("swap_writes", "file_writes") != system["disk_writes"])
    return "a transfer is neither swap nor a file";
  const double some = system["pressure"]["some"];
  const double full = system["pressure"]["full"];
  if (full < 0 || full > some || some > 1 || full + system["cpu_utilization"].get<double>() > 1 + 1e-9)
    return "the pressure is impossible";
  if (system["peak_frames"] > result["scenario"]["memory"]["frames"]) return "more frames were in use than there are";
  double user = 0;
  for (const Json& process : result["processes"]) {
    user += process["cpu_ns"]["user"].get<double>();
    if (std::string wrong = imbalance_of_process(process, result); !wrong.empty()) return wrong;
  }
  if (!is_close(user, system["cpu_ns"]["user"])) return "the processes' user time is not the system's";
  double intervals = 0;
  for (const Json& interval : result["intervals"]) intervals += interval["time_ns"].get<double>();
  return is_close(intervals, system["time_ns"]) ? "" : "the intervals do not cover the run";
}

}  // namespace pagelab::test
