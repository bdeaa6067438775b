#include <fmt/format.h>
#include <cstring>

#include "base/limits.h"
#include "base/names.h"
#include "base/units.h"
#include "cli/commands/command.h"
#include "cli/host/output_file.h"
#include "cli/host/progress.h"
#include "workloads/recorder/recorder.h"

namespace pagelab::cli {
namespace {

RecordingPlan recording_plan(const Arguments& arguments) {
  const auto count_from = [](std::uint64_t least) {
    return [least](const std::string& text) { return parse_count(text, least, limits::kReferences); };
  };
  RecordingPlan plan{.command = arguments.all("PROGRAM"), .skip = arguments.parse("--skip", "0", count_from(0))};
  if (arguments.has("--references")) plan.limit = arguments.parse("--references", "", count_from(1));
  return plan;
}

void explain_recording(const Recording& recording, const std::string& program) {
  const auto note = [&](std::string_view text) { fmt::print(stderr, "Note: {} {}\n", quote(program), text); };
  if (recording.was_stopped) {
    note("was stopped at the limit that --references sets");
  } else if (recording.was_replaced) {
    note("replaced itself with another program (exec), where the trace ends; record that program directly");
  } else if (recording.end.signal != 0) {
    note(fmt::format("was ended by signal {} ({})", recording.end.signal, strsignal(recording.end.signal)));
  } else if (recording.end.status != 0) {
    note(fmt::format("exited with status {}", recording.end.status));
  }
  if (recording.children > 0) {
    note(fmt::format("forked {} child process{}; the trace holds the parent alone, so record each program by itself",
                     format_count(recording.children), recording.children == 1 ? "" : "es"));
  }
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

  Progress progress("Recording");
  std::uint64_t bytes = 0;
  const auto write = [&](std::string_view some) {
    output.write(some);
    bytes += some.size();
  };
  const Recording recording = record_program(plan, write, [&](std::uint64_t seen) {
    if (!progress.due()) return;
    const auto done = plan.limit ? std::optional(ratio(seen, plan.skip + *plan.limit)) : std::nullopt;
    progress.update(done, fmt::format("{} references, {}", format_count(seen), format_bytes(Bytes{bytes})));
  });
  output.commit();

  Progress::erase_line();
  explain_recording(recording, plan.command.front());
  fmt::print(stderr, "Wrote {}: {} references in {}, {:.2f} bytes each\n", printable(*path),
             format_count(recording.references), format_bytes(Bytes{bytes}), ratio(bytes, recording.references));
  return 0;
}

}  // namespace

Command record_command() {
  return {"record",
          "Trace a real program into a .pgt file, with Valgrind",
          {"pagelab record -o sort.pgt -- sort words.txt",
           "pagelab record -o mine.pgt --skip 1M --references 20M -- ./a.out"},
          {{"-o,--output", "FILE", "The .pgt file to write"},
           {"--references", "N", "Stop the program once N references are recorded; default: let it end"},
           {"--skip", "N", "Leave out the first N references, such as the program's start-up"},
           {"PROGRAM", "", "After --, the program and its arguments", true}},
          run_record};
}

}  // namespace pagelab::cli
