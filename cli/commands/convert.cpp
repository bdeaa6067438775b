#include <fmt/format.h>
#include <unistd.h>
#include <algorithm>
#include <filesystem>

#include "base/names.h"
#include "base/units.h"
#include "cli/commands/command.h"
#include "cli/commands/common/trace_input.h"
#include "cli/host/messages.h"
#include "cli/host/output_file.h"
#include "cli/host/progress.h"
#include "workloads/traces/pgt/writer.h"
#include "workloads/traces/text_writers.h"
#include "workloads/traces/trace_file.h"

namespace pagelab::cli {
namespace {

enum class ConvertTo { pgt, csv, pages, events };

ConvertTo conversion_target(const Arguments& arguments, const std::string& output, const Trace& trace) {
  struct Choice {
    std::string_view name;
    ConvertTo target;
  };
  constexpr Choice kChoices[] = {
      {"pgt", ConvertTo::pgt}, {"csv", ConvertTo::csv}, {"pages", ConvertTo::pages}, {"events", ConvertTo::events}};
  const std::string ending = std::filesystem::path(output).extension();
  for (const std::string_view packed : {".gz", ".xz", ".zst", ".bz2"}) {
    if (!same_name(ending, packed)) continue;
    throw InputError(fmt::format(
        "{}: convert does not write {} files; name it .pgt, which is compressed, or pipe `-o -` to a compressor",
        printable(output), packed));
  }
  const bool names_format = same_name(ending, ".pgt") || same_name(ending, ".events") || same_name(ending, ".csv");
  const std::string lossless_text = trace.has_events() || trace.condensed_at() ? "events" : "csv";
  const ConvertTo target =
      arguments.parse("--to", names_format ? ending.substr(1) : lossless_text,
                      [&](const std::string& name) { return find_named(kChoices, "output format", name).target; });
  if (target != ConvertTo::pages && arguments.has("--page-size")) {
    throw InputError("--page-size is for --to pages; the other outputs keep whole addresses, so remove it");
  }

  if (target == ConvertTo::pgt && output == "-" && isatty(STDOUT_FILENO) == 1) {
    throw InputError("a .pgt file is not for a terminal; redirect the output, or name a file with -o");
  }
  return target;
}

void check_page_numbers(TraceFile& trace, const Arguments& arguments, PageSize page_size) {
  if (trace.has_events() || trace.condensed_at())
    trace.read(page_size);  // it learns its processes, or refuses the size
  if (trace.has_events() ? trace.metadata().process_ids.size() > 1 : trace.carries_processes()) {
    throw InputError("--to pages cannot tell this trace's processes apart; use --to csv");
  }
  if (trace.unit() != Unit::addresses && arguments.has("--page-size")) {
    throw InputError(
        "--page-size has no effect on a trace of pages; remove it, or add --addresses if its numbers are addresses");
  }
}

void warn_of_losses(const Trace& trace, ConvertTo target) {
  const auto warn = [](std::string_view what, std::string_view keepers) {
    print_warning(fmt::format("the output lacks the trace's {}; {}", what, keepers));
  };
  if (target == ConvertTo::pgt) return;
  if (trace.cpu_time()) warn("measured CPU time", "give it as process.cpu_time, or use --to pgt");
  if (target == ConvertTo::events) return;
  if (trace.has_events()) warn("events, such as its mappings and forks", "--to events and --to pgt keep them");
  if (trace.condensed_at())
    warn("weights, so each condensed reference counts as one", "--to events and --to pgt keep them");
}

int run_convert(const Arguments& arguments) {
  const auto input = arguments.text("TRACE");
  const auto path = arguments.text("--output");
  if (!input || !path) throw InputError("convert needs a trace and an output: pagelab convert TRACE -o FILE.pgt");
  const PageSize page_size = arguments.parse("--page-size", "4KiB", parse_page_size);
  const auto trace = open_trace_file(*input, arguments.text("--format").value_or(""), bare_numbers(arguments));
  const ConvertTo target = conversion_target(arguments, *path, *trace);
  if (target == ConvertTo::pages) check_page_numbers(*trace, arguments, page_size);
  if (target == ConvertTo::events && trace->unit() != Unit::addresses) {
    throw InputError("--to events needs addresses, and this trace has pages; use --to csv, or add --addresses");
  }
  OutputFile output(*path, {*input});
  fmt::print(stderr, "Reading {} as {}\n", *input == "-" ? "standard input" : printable(*input), trace->description());

  Progress progress("Converting");
  const bool keeps_weights = target == ConvertTo::pgt || target == ConvertTo::events;
  std::uint64_t references = 0;
  std::uint64_t bytes = 0;
  auto records = trace->records([&](RecordBatch batch) {
    if (!keeps_weights) batch.weights = {};
    for (std::size_t i = 0; i < batch.records.size(); ++i) references += batch.references_at(i, page_size);
    if (progress.due()) progress.update(trace->share_read(), counted(references, "reference"));
  });
  const pgt::ByteSink sink = [&](std::string_view some) {
    output.write(some);
    bytes += some.size();
  };
  const pgt::Header header = trace->header();

  switch (target) {
    case ConvertTo::pgt: pgt::write(*records, header, trace->metadata(), pgt::Effort::usual, sink); break;
    case ConvertTo::csv: write_csv_trace(*records, header, trace->metadata(), sink); break;
    case ConvertTo::events: write_event_text(*records, trace->metadata(), sink); break;
    case ConvertTo::pages: write_page_numbers(*paged(std::move(records), trace->unit(), page_size), sink); break;
  }
  output.commit();

  print_warnings(trace->warnings());
  warn_of_losses(*trace, target);
  fmt::print(stderr, "Wrote {}: {} in {}\n", *path == "-" ? "standard output" : printable(*path),
             counted(references, "reference"), format_bytes(Bytes{bytes}));
  return 0;
}

}  // namespace

Command convert_command() {
  return {"convert",
          "Write a trace as .pgt, which is small and quick to read, or as text",
          {"pagelab convert gcc.trace.xz -o gcc.pgt", "pagelab convert sort -o - | head",
           "pagelab convert sort -o sort.txt --to pages --page-size 4KiB"},
          {{"TRACE", "", "A file, - for standard input, or a shipped trace"},
           {"-o,--output", "FILE", "Where to write; - is standard output"},
           {"--to", "NAME",
            "pgt, csv, events (text with events) or pages (page numbers alone); default: as FILE ends, else the text "
            "that loses nothing"},
           {"--format", "NAME", "The trace's format, where detection is not enough; see `pagelab list formats`"},
           addresses_parameter(),
           {"--page-size", "SIZE", "For --to pages; default: 4KiB"}},
          run_convert};
}

}  // namespace pagelab::cli
