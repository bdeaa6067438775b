#include "cli/commands/common/study_command.h"

#include <fmt/format.h>

#include "base/limits.h"
#include "base/names.h"
#include "cli/commands/common/recorded_program.h"
#include "cli/commands/common/request.h"
#include "cli/commands/common/study_folder.h"
#include "cli/host/messages.h"
#include "cli/output/delivery.h"
#include "cli/output/text/timed_views.h"

namespace pagelab::cli {
namespace {

constexpr std::size_t kMostFailuresShown = 10;

/// Shard K of N takes every Nth run, from the Kth.
struct Shard {
  std::uint64_t index;
  std::uint64_t count;

  static Shard parse(std::string_view text) {
    const std::vector<std::string_view> parts = split(text, "/");
    if (parts.size() != 2) throw InputError(fmt::format("{} is not K/N, as in 2/8", quote(text)));
    const std::uint64_t count = parse_count(parts[1], 1, limits::kPoints);
    return {parse_count(parts[0], 1, count), count};
  }
};

StudyPlan plan_from(const Arguments& arguments, const Request& request, std::vector<std::uint64_t> degrees) {
  StudyPlan plan{.base = request.settings, .degrees = std::move(degrees), .check = request.check, .log = request.log};
  plan.axes = request.axes;
  if (const auto folder = arguments.text("--out"); folder && StudyFolder::is_of_first_release(*folder))
    plan.base.has_first_presets = true;
  plan.repeats = arguments.count("--repeat", 1, 1, limits::kPoints);
  return plan;
}

/// No output may replace a file of the study's folder either.
std::vector<std::string> study_inputs(const Arguments& arguments, const Request& request) {
  std::vector<std::string> inputs = request.inputs;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(arguments.text("--out").value_or(""), ignored)) {
    if (entry.path().extension() == ".json") inputs.push_back(entry.path());
  }
  return inputs;
}

/// Tells of each point that failed, and returns the exit status: 2 if a varied value is itself bad, or if every point
/// was refused; else 1 if any failed.
int report_failures(const Study& study) {
  std::size_t failed = 0;
  std::size_t refused = 0;
  bool has_bad_value = false;
  const std::size_t repeats = study.plan().repeats;
  for (std::size_t first = 0; first < study.runs(); first += repeats) {
    for (std::size_t run = first; run < first + repeats; ++run) {
      const auto& outcome = study.outcome(run);
      if (!outcome || outcome->kind == ChildOutcome::Kind::done) continue;
      if (++failed <= kMostFailuresShown)
        fmt::print(stderr, "pagelab: {} failed: {}\n", study.label(run), outcome->text);
      refused += outcome->kind == ChildOutcome::Kind::bad_input ? 1 : 0;
      has_bad_value = has_bad_value || outcome->text.starts_with("--vary");
      break;
    }
  }
  if (failed > kMostFailuresShown)
    fmt::print(stderr, "pagelab: {} points failed in all; --csv gives each one's error\n", failed);
  return has_bad_value || refused == study.runs() / repeats ? 2 : failed > 0 ? 1 : 0;
}

}  // namespace

std::vector<Parameter> study_parameters(std::vector<Parameter> own) {
  own.insert(
      own.end(),
      {{"--vary", "KEY=A,B,C", "Gives a key each value in turn; repeats. Whole numbers may be ranges, as in 8..64:8",
        true},
       {"--repeat", "N", "Runs each point with N seeds, and gives means with 95 % confidence intervals"},
       {"--jobs", "N", "Runs at once; default: all cores. Results do not depend on it"},
       {"--out", "DIR", "Stores each run as it ends; the same command then resumes"},
       {"--shard", "K/N", "With --out, makes only every Nth run, from the Kth; the command without it gathers them"}});
  return with_program(with_delivery(timed_parameters(own)));
}

int conduct_study(const Arguments& arguments, std::vector<std::uint64_t> degrees) {
  const Request request(arguments);
  const Shard shard = arguments.parse("--shard", "1/1", Shard::parse);
  if (arguments.has("--shard") && !arguments.has("--out"))
    throw InputError("--shard needs --out DIR, where the shards meet");
  if (arguments.has("--out") && program_name(arguments)) {
    throw InputError("--out could never resume, since no two recordings are alike; use `pagelab record` first");
  }
  const std::size_t jobs = arguments.count("--jobs", request.log ? 1 : usable_cores(), 1, kMostJobs);
  StudyPlan plan = plan_from(arguments, request, std::move(degrees));
  Delivery delivery(arguments, study_inputs(arguments, request));
  ShownSources sources;
  sources.record_program(arguments, request.settings);
  Study study(std::move(plan), sources);
  sources.print_descriptions();
  print_warnings(sources.warnings());
  print_warnings(study.warnings());

  std::optional<StudyFolder> folder;
  if (const auto path = arguments.text("--out")) folder.emplace(*path, study);
  if (folder && folder->restored() > 0)
    fmt::print(stderr, "{} of {} runs are stored already\n", folder->restored(), study.runs());
  if (folder && folder->unchecked() > 0)
    fmt::print(stderr, "{} stored runs were never checked, so --check makes them again\n", folder->unchecked());
  std::vector<std::size_t> runs;
  for (std::size_t run = shard.index - 1; run < study.runs(); run += shard.count) {
    if (!study.outcome(run)) runs.push_back(run);
  }

  Progress progress("Running");
  std::size_t done = 0;
  study.perform(runs, jobs, [&](std::size_t run) {
    if (folder) folder->store(run);
    ++done;
    progress.update(ratio(done, runs.size()), fmt::format("{} of {} runs", done, runs.size()));
  });
  if (study.plan().degrees.empty() && shard.count == 1) study.find_slowdowns(jobs);
  Progress::erase_line();
  Json result = study.result();
  for (const std::string& warning : sources.warnings()) result["notes"].push_back(warning);
  delivery.deliver(
      result, result["rows"], [&] { return study_view(result); },
      [&] { return study_report(result, study.runs() / study.plan().repeats); });
  std::fflush(stdout);
  // The result's warnings start with those that were known, and printed, before the runs.
  const std::vector<std::string> warnings = result["warnings"];
  print_warnings({warnings.begin() + std::ssize(study.warnings()), warnings.end()});
  if (shard.count > 1)
    fmt::print(stderr, "Shard {} of {} is done. When all are, the command without --shard gathers them.\n", shard.index,
               shard.count);
  return report_failures(study);
}

}  // namespace pagelab::cli
