#include "cli/commands/common/trace_input.h"

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>
#include <nlohmann/json.hpp>

#include "base/names.h"
#include "base/units.h"
#include "cli/commands/common/recorded_program.h"
#include "cli/host/messages.h"
#include "cli/output/text/untimed_views.h"
#include "lab/replay/pattern_trace.h"
#include "lab/replay/without_repeats.h"
#include "workloads/traces/streams.h"

namespace pagelab::cli {
namespace {

/// Whether standard output and standard error lead to the same terminal, pipe or file.
bool outputs_are_one() {
  struct stat out {};
  struct stat error {};
  return fstat(STDOUT_FILENO, &out) == 0 && fstat(STDERR_FILENO, &error) == 0 && out.st_dev == error.st_dev &&
         out.st_ino == error.st_ino;
}

std::shared_ptr<Trace> open_pattern(const Arguments& arguments) {
  for (const char* rival : {"TRACE", "--refs", "--format", "--addresses"}) {
    if (!arguments.has(rival)) continue;
    throw InputError(fmt::format("--pattern makes its own references; leave out {}, or --pattern",
                                 *rival == '-' ? rival : "the trace"));
  }
  const auto seed = arguments.count("--seed", 1, 0, UINT64_MAX);
  return arguments.parse("--pattern", "", [&](const std::string& spec) { return trace_from_pattern(spec, seed); });
}

std::shared_ptr<Trace> open_input(const Arguments& arguments, const std::string& command) {
  if (program_name(arguments)) {
    for (const char* other : {"TRACE", "--refs", "--pattern", "--format", "--addresses"}) {
      if (arguments.has(other)) throw InputError(fmt::format("there is both a program and {}; keep one", other));
    }
    return record_as_trace(arguments, print_note);
  }
  if (arguments.has("--pattern")) return open_pattern(arguments);
  const std::optional<std::string> path = arguments.text("TRACE");
  const std::optional<std::string> string = arguments.text("--refs");
  if (path && string) {
    throw InputError(
        fmt::format("there is both a trace, {}, and --refs; keep one, and put a string in quotes", quote(*path)));
  }
  if (!path && !string) {
    throw InputError(fmt::format("{0} needs a trace, or a string as in: pagelab {0} --refs \"7 0 1 2 0 3\"", command));
  }
  const std::string format = arguments.text("--format").value_or("");
  const BareNumbers numbers = bare_numbers(arguments);
  return string ? at_place("--refs", [&] { return trace_from_text(*string, format, numbers); })
                : open_trace(*path, format, numbers);
}

}  // namespace

/// A reading that moves the progress line.
class UntimedInput::Watched final : public BatchSource {
 public:
  Watched(UntimedInput& input, Bytes page_bytes) : input_(input), source_(input.trace_->read_at_any_size(page_bytes)) {
    ++input_.readings_begun_;
  }

  Batch next_batch() override {
    if (input_.progress_.due()) {
      std::optional<double> done = input_.trace_->share_read();
      if (done) done = ratio(*done + static_cast<double>(input_.readings_begun_ - 1), input_.readings_expected_);
      input_.progress_.update(done, counted(references_, "reference"));
    }
    const Batch batch = source_->next_batch();
    references_ += references_in(batch);
    if (batch.is_end() && references_ == 0 && input_.trace_->has_events()) {
      throw InputError(printable(input_.name_) + ": it has events but no references; `pagelab run` carries out events");
    }
    return batch;
  }

 private:
  UntimedInput& input_;
  std::unique_ptr<ReferenceSource> source_;
  std::uint64_t references_ = 0;
};

std::vector<Parameter> UntimedInput::parameters(const std::vector<Parameter>& own, const std::string& csv_content) {
  std::vector<Parameter> all = {
      {"TRACE", "", "A trace file, a shipped trace's name, or - for standard input"},
      {"--refs", "STRING", "A reference string instead: page numbers or names, with w after a write"}};
  all.insert(all.end(), own.begin(), own.end());
  all.push_back({"--format", "NAME", "The trace's format, where detection is not enough"});
  all.push_back(addresses_parameter());
  return with_delivery(all, csv_content);
}

UntimedInput::UntimedInput(const Arguments& arguments, const std::string& command)
    : delivery_(arguments, arguments.has("TRACE") ? arguments.all("TRACE") : program_words(arguments)),
      name_(arguments.text("TRACE").value_or(
          program_name(arguments).value_or(arguments.has("--pattern") ? "--pattern" : "--refs"))),
      trace_(open_input(arguments, command)),
      progress_(command),
      drops_repeats_(arguments.has("--drop-repeats")) {
  if (arguments.has("--page-size")) trace_->note_chosen_page_size();
}

void UntimedInput::keep() {
  trace_->keep([this] {
    if (progress_.due()) progress_.update(trace_->share_read(), "reading");
  });
}

void UntimedInput::expect_readings(std::size_t readings) {
  if (readings > 1) keep();
  readings_expected_ = readings_begun_ + readings;
}

void UntimedInput::allow_rereading() {
  if (!trace_->share_read()) keep();
}

SourceFactory UntimedInput::source(Bytes page_bytes) {
  const SourceFactory open = [this, page_bytes] { return std::make_unique<Watched>(*this, page_bytes); };
  return drops_repeats_ ? without_repeats(open) : open;
}

std::string UntimedInput::name_of(PageId page) const {
  return (trace_->carries_processes() ? trace_->process_id(page.space) + ":" : "") + trace_->page_name(page.page);
}

Json UntimedInput::heading() const {
  std::string read_as = trace_->description();
  if (drops_repeats_) read_as += "; without immediate repeats";
  if (trace_->has_events()) {
    read_as += "; only its references count here, whereas `pagelab run` also maps, frees, forks and reads files";
  }
  if (trace_->condensed_at()) {
    read_as +=
        "; the references that were left out count as repeats of the one before, so trust only memories of some "
        "hundred frames, and windows of 100,000 references, or more, and neither the mix nor the hot pages";
  }
  if (trace_->carries_processes() && !trace_->has_events())
    read_as += "; in the file's order, whereas `pagelab run` schedules the processes itself";
  return {{"format", 1}, {"trace", {{"name", name_}, {"read_as", read_as}, {"warnings", trace_->warnings()}}}};
}

void UntimedInput::deliver(const Json& result, const std::string& csv_rows, const std::function<std::string()>& text,
                           const std::function<Report()>& report) {
  Progress::erase_line();
  std::string warnings;
  for (const std::string& warning : trace_->warnings()) warnings += warning_line(warning);
  if (delivery_.wants_csv()) fmt::print(stderr, "{}", heading_text(result));
  // A warning above a long table would scroll out of sight, so it comes last. Text that is saved keeps it, too.
  const auto text_with_warnings = [&] { return warnings.empty() ? text() : text() + "\n" + warnings; };
  delivery_.deliver(result, result[csv_rows], text_with_warnings, report);
  std::fflush(stdout);
  if (!delivery_.wants_text() || !outputs_are_one()) fmt::print(stderr, "{}", warnings);
}

Parameter addresses_parameter() { return {"--addresses", "", "The trace's bare numbers are addresses, not pages"}; }

BareNumbers bare_numbers(const Arguments& arguments) {
  return arguments.has("--addresses") ? BareNumbers::addresses : BareNumbers::as_they_look;
}

Bytes parse_any_page_size(std::string_view text) {
  const Bytes size = parse_bytes(text);
  if (size < Bytes{1} || size > PageSize::kMost)
    throw InputError(fmt::format("{} is not from 1 B to 1 GiB", quote(text)));
  return size;
}

}  // namespace pagelab::cli
