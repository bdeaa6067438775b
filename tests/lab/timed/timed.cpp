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

Json timed(std::string_view words, const RunOptions& options) { return Json::parse(timed_text(words, options)); }

std::string timed_text(std::string_view words, const RunOptions& options) {
  const Scenario scenario = resolve(settings_from(words));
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
  if (!is_close(sum_of(system["cpu_ns"]), system["time_ns"])) return "user + kernel + idle is not the elapsed time";
  if (!is_close(sum_of(system["eat_parts_ns"]), system["eat_ns"])) return "the parts are not the access time";
  if (system["faults"] > system["references"] || system["tlb_misses"] > system["references"])
    return "a reference counts twice";
  double user = 0;
  for (const Json& process : result["processes"]) {
    user += process["cpu_ns"]["user"].get<double>();
    if (!is_close(sum_of(process["cpu_ns"]) + sum_of(process["wait_ns"]), process["time_ns"]))
      return "a process has lost time";
    if (std::ranges::any_of(process["eat_parts_ns"], [](const Json& part) { return part < 0; }))
      return "a part is negative";
    const double in_references = process["eat_ns"].get<double>() * process["references"].get<double>();
    const double available = sum_of(process["cpu_ns"]) + process["wait_ns"]["paging"].get<double>();
    if (system["warmup"]["time_ns"] == 0 && in_references > available * (1 + 1e-9))
      return "accesses outlast their process";
  }
  if (!is_close(user, system["cpu_ns"]["user"])) return "the processes' user time is not the system's";
  double intervals = 0;
  for (const Json& interval : result["intervals"]) intervals += interval["time_ns"].get<double>();
  return is_close(intervals, system["time_ns"]) ? "" : "the intervals do not cover the run";
}

}  // namespace pagelab::test
