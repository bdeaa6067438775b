#include <fmt/format.h>

#include "base/limits.h"
#include "base/names.h"
#include "base/units.h"
#include "cli/commands/common/recorded_program.h"
#include "cli/host/messages.h"
#include "cli/host/output_file.h"

namespace pagelab::cli {
namespace {

Detail parse_detail(const std::string& text) {
  struct Choice {
    std::string_view name;
    Detail detail;
  };
  constexpr Choice kChoices[] = {{"exact", Detail::exact}, {"pages", Detail::pages}};
  return find_named(kChoices, "detail", text).detail;
}

RecordingPlan recording_plan(const Arguments& arguments) {
  RecordingPlan plan{.command = arguments.all("PROGRAM"),
                     .detail = arguments.parse("--detail", "exact", parse_detail),
                     .skip = arguments.count("--skip", 0, 0, limits::kReferences),
                     .measures_time = arguments.has("--time")};
  if (arguments.has("--references")) plan.limit = arguments.count("--references", 0, 1, limits::kReferences);
  if (plan.measures_time && (plan.skip > 0 || plan.limit)) {
    throw InputError("--time measures the whole program, so it cannot go with --skip or --references; keep one");
  }
  return plan;
}

int run_record(const Arguments& arguments) {
  const RecordingPlan plan = recording_plan(arguments);
  const auto path = arguments.text("--output");
  if (plan.command.empty() || !path) {
    throw InputError("record needs an output and a program: pagelab record -o FILE.pgt -- PROGRAM [ARGUMENT...]");
  }
  if (*path == "-" || *path == "/dev/stdout")
    throw InputError("standard output belongs to the program; name a file with -o");
  std::vector<std::string> inputs = plan.command;
  inputs.emplace_back("-");
  OutputFile output(*path, inputs);

  const auto write = [&](std::string_view bytes) { output.write(bytes); };
  const std::string what = record_with_progress(plan, write, print_note);
  output.commit();
  fmt::print(stderr, "Wrote {}: {}\n", printable(*path), what);
  return 0;
}

}  // namespace

Command record_command() {
  return {
      "record",
      "Trace a real program into a .pgt file, with Valgrind",
      {"pagelab record -o sort.pgt -- sort words.txt", "pagelab record --detail pages --time -o build.pgt -- make -j4",
       "pagelab record -o mine.pgt --skip 1M --references 20M -- ./a.out"},
      {{"-o,--output", "FILE", "The .pgt file to write"},
       {"--detail", "NAME", "exact: every access (the default); pages: what paging needs, far quicker and smaller"},
       time_parameter(),
       {"--references", "N", "Stop the program once N references are recorded; default: let it end"},
       {"--skip", "N", "Leave out the first N references, such as the program's start-up"},
       {"PROGRAM", "", "After --, the program and its arguments", true}},
      run_record};
}

}  // namespace pagelab::cli
