#include "cli/commands/common/recorded_program.h"

#include <fmt/format.h>
#include <filesystem>

#include "base/names.h"
#include "base/units.h"
#include "cli/host/progress.h"
#include "lab/scenario/settings.h"
#include "workloads/recorder/supervised.h"
#include "workloads/traces/trace_file.h"

namespace pagelab::cli {

Parameter time_parameter() {
  return {"--time", "", "Run the program once more, without Valgrind, to measure its true CPU time"};
}

std::vector<Parameter> with_program(std::vector<Parameter> own) {
  own.push_back(time_parameter());
  own.push_back({kProgramParameter, "", "Records a program with --detail pages, as a trace. Its output is discarded"});
  return own;
}

bool are_program_words(const std::vector<std::string>& words) {
  if (words.empty()) return false;
  const std::string& first = words.front();
  std::error_code ignored;
  const bool is_input = first == "-" || std::filesystem::exists(first, ignored) || names_scenario(first) ||
                        (words.size() == 1 && is_shipped_trace(first));
  return !is_input || !find_program(first).empty();
}

std::string record_with_progress(const RecordingPlan& plan, const pgt::ByteSink& sink, const NoteSink& on_note) {
  Progress progress("Recording");
  std::uint64_t bytes = 0;
  const auto write = [&](std::string_view some) {
    sink(some);
    bytes += some.size();
  };
  const Recording recording = record_program(plan, write, [&](std::uint64_t seen) {
    if (!progress.due()) return;
    const auto done = plan.limit ? std::optional(ratio(seen, plan.skip + *plan.limit)) : std::nullopt;
    progress.update(done, fmt::format("{} references, {}", format_count(seen), format_bytes(Bytes{bytes})));
  });
  Progress::erase_line();
  for (const std::string& note : recording.notes) on_note(note);
  return fmt::format(
      "{}{} in {}{}", counted(recording.references, "reference"),
      recording.processes > 1 ? fmt::format(" of {} processes", format_count(recording.processes)) : "",
      format_bytes(Bytes{bytes}),
      recording.cpu_time ? "; natively it takes " + format_duration(*recording.cpu_time) + " of CPU" : "");
}

std::vector<std::string> program_words(const Arguments& arguments) { return arguments.all(kProgramParameter); }

std::optional<std::string> program_name(const Arguments& arguments) {
  const std::vector<std::string> words = program_words(arguments);
  if (!words.empty()) return std::filesystem::path(words.front()).filename().string() + " (recorded)";
  if (!arguments.has("--time")) return std::nullopt;
  throw InputError("--time is for `-- PROGRAM`; for a trace, use `pagelab record --time`, or set process.cpu_time");
}

std::shared_ptr<Trace> record_as_trace(const Arguments& arguments, const NoteSink& on_note) {
  const RecordingPlan plan{.command = program_words(arguments),
                           .detail = Detail::pages,
                           .measures_time = arguments.has("--time"),
                           .discards_output = true};
  ScratchFile file;
  const auto keep = [&](std::string_view bytes) { file.append(bytes); };
  const std::string what = record_with_progress(plan, keep, on_note);
  fmt::print(stderr, "Recorded {}, with its output discarded: {}\n", quote(plan.command.front()), what);
  return std::make_shared<TraceFile>(printable(program_name(arguments).value_or("")), file.finish(), "",
                                     BareNumbers::as_they_look);
}

}  // namespace pagelab::cli
