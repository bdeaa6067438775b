#include <nlohmann/json.hpp>

#include "cli/commands/common/recorded_program.h"
#include "cli/commands/common/request.h"
#include "cli/commands/common/timeline_files.h"
#include "cli/host/messages.h"
#include "cli/output/delivery.h"
#include "cli/output/text/timed_views.h"
#include "lab/machine/timed_run.h"
#include "lab/machine/workload.h"

namespace pagelab::cli {
namespace {

/// A row for the system, and one for each process.
Json csv_rows_of_run(const Json& result) {
  Json rows = Json::array({{{"scope", "system"}, {"name", ""}, {"state", ""}}});
  rows.back().update(result["system"]);
  for (const Json& process : result["processes"]) {
    rows.push_back({{"scope", "process"}});
    rows.back().update(process);
  }
  return rows;
}

int run_once(const Arguments& arguments) {
  const Request request(arguments);
  const Scenario scenario = resolve(request.settings);
  Delivery delivery(arguments, request.inputs);
  RunOptions options{.check = request.check, .log = request.log, .intervals = kUsualIntervals};
  TimelineFiles timelines(arguments, request.inputs, options);
  ShownSources sources;
  sources.record_program(arguments, request.settings);
  std::vector<Program> programs = programs_of(scenario, sources, false);
  sources.print_descriptions();
  print_warnings(scenario.warnings);

  Progress progress("Running");
  options.on_progress = [&](std::optional<double> share, std::uint64_t references) {
    if (!request.log && progress.due()) progress.update(share, counted(references, "reference"));
  };
  Json result = run_result(scenario, run_timed(scenario, std::move(programs), Schedule::of(scenario.run), options));
  print_warnings(sources.warnings());
  for (const std::string& warning : sources.warnings()) result["notes"].push_back(warning);
  const Json& system = result["system"];
  timelines.commit(system["time_ns"].get<double>() + system["warmup"]["time_ns"].get<double>());
  delivery.deliver(
      result, csv_rows_of_run(result), [&] { return run_view(result); }, [&] { return run_report(result); });
  return 0;
}

}  // namespace

Command run_command() {
  return {"run",
          "Run programs together on a timed machine, and see where the time goes",
          {"pagelab run", "pagelab run sort gzip --frames 64 --policy clock",
           "pagelab run sort --preset laptop-nvme --frames 64 --set os.allocation=pff --json",
           "pagelab run --preset laptop-nvme --set memory.size=20MiB -- sort big.txt"},
          with_program(with_delivery(timed_parameters(timeline_parameters()))),
          run_once};
}

}  // namespace pagelab::cli
