#include "lab/study/fit.h"

#include <fmt/format.h>

#include "cli/commands/common/recorded_program.h"
#include "cli/commands/common/request.h"
#include "cli/host/messages.h"
#include "cli/output/delivery.h"
#include "cli/output/text/timed_views.h"

namespace pagelab::cli {
namespace {

/// A bare 10 could mean 10 % or ten times, so it is refused.
double parse_within(const std::string& text) {
  const double share = parse_real(text, 0, 1000);
  if (share < 1 || text.ends_with('%')) return share;
  throw InputError(
      fmt::format("{0} could be a percentage or a factor; write the time that may be lost, as in {0}%", text));
}

/// A recording that was not timed is priced by the machine's own figures, which can be several times off.
void note_untimed_recordings(Json& result, Sources& sources, const Settings& settings) {
  for (const ProcessSpec& spec : resolve_unchecked(settings).processes) {
    if (spec.trace.empty() || spec.cpu_time || result["vary"].contains("process.cpu_time")) continue;
    const Trace& trace = *sources.open(spec).trace;
    if (!trace.condensed_at() || trace.cpu_time()) continue;
    result["notes"].push_back(
        "The time with memory to spare is the machine's estimate. If the program is really faster, it needs more "
        "memory than this says; --time measures it as it is recorded, and process.cpu_time states it.");
    return;
  }
}

int run_fit(const Arguments& arguments) {
  const Request request(arguments);
  FitPlan plan{
      .base = request.settings, .within = arguments.parse("--within", "10%", parse_within), .check = request.check};
  plan.axes = request.axes;
  check_fit_plan(plan);
  const std::size_t jobs = arguments.count("--jobs", usable_cores(), 1, kMostJobs);
  Delivery delivery(arguments, request.inputs);
  ShownSources sources;
  sources.record_program(arguments, request.settings);
  Fit fit(std::move(plan), sources);
  sources.print_descriptions();
  print_warnings(fit.warnings());

  Progress progress("Fitting");
  fit.perform(jobs, [&](std::size_t done) { progress.update(std::nullopt, fmt::format("{} sizes tried", done)); });
  Json result = fit.result();
  print_warnings(sources.warnings());
  for (const std::string& warning : sources.warnings()) result["notes"].push_back(warning);
  if (!result["vary"].contains("process.trace")) note_untimed_recordings(result, sources, request.settings);
  delivery.deliver(
      result, result["rows"], [&] { return fit_view(result); }, [&] { return fit_report(result); });
  return 0;
}

}  // namespace

Command fit_command() {
  std::vector<Parameter> parameters =
      timed_parameters({{"--within", "SHARE", "How much longer it may take than with memory to spare; default: 10%"},
                        {"--vary", "KEY=A,B,C", "Gives an answer for each value of a key; repeats", true},
                        {"--jobs", "N", "Runs at once; default: all cores. Results do not depend on it"}});
  std::erase_if(parameters,
                [](const Parameter& each) { return each.name == "--frames" || each.name == "-v,--verbose"; });
  return {
      "fit",
      "Find the least memory with which programs keep their speed",
      {"pagelab fit whole-sort --preset laptop-nvme", "pagelab fit --preset laptop-nvme --time -- sort big.txt",
       "pagelab fit whole-sort whole-awk --preset laptop-nvme --within 25% --vary disk.preset=laptop-nvme,phone-zram"},
      with_program(with_delivery(parameters)),
      run_fit};
}

}  // namespace pagelab::cli
