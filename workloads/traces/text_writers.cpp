#include "workloads/traces/text_writers.h"

#include <fmt/compile.h>
#include <algorithm>

#include "workloads/traces/events/syntax.h"
#include "workloads/traces/text/tokens.h"

namespace pagelab {
namespace {

/// A label has no quotes or newlines of its own. An apostrophe keeps a spreadsheet from running it as a formula.
std::string label_as_field(const std::string& label) {
  if (std::ranges::all_of(label, [](char c) { return is_letter(c) || is_digit(c) || c == '_'; })) return label;
  return fmt::format("\"{}{}\"", label.find_first_of("=+-@") == 0 ? "'" : "", label);
}

}  // namespace

void write_csv_trace(RecordSource& records, const pgt::Header& kind, const TraceMetadata& metadata,
                     const pgt::ByteSink& sink) {
  const char* const kColumns[] = {"address,size", "page", "name"};
  sink(fmt::format("op,{}{}\n", kColumns[static_cast<int>(kind.unit)], kind.carries_processes ? ",process" : ""));
  fmt::memory_buffer text;
  const fmt::appender out(text);
  for (auto block = records.next(); !block.empty(); block = records.next()) {
    text.clear();
    for (const Record& record : block) {
      text.push_back("RWI"[static_cast<int>(record.access)]);
      switch (kind.unit) {
        case Unit::addresses: fmt::format_to(out, FMT_COMPILE(",0x{:x},{}"), record.where, record.size); break;
        case Unit::pages: fmt::format_to(out, FMT_COMPILE(",{}"), record.where); break;
        case Unit::names: fmt::format_to(out, ",{}", label_as_field(metadata.page_names[record.where])); break;
      }
      if (kind.carries_processes) fmt::format_to(out, ",{}", label_as_field(metadata.process_ids[record.space]));
      text.push_back('\n');
    }
    sink({text.data(), text.size()});
  }
}

void write_event_text(RecordSource& records, const TraceMetadata& metadata, const pgt::ByteSink& sink) {
  std::string text;
  for (RecordBatch batch = records.next_batch(); !batch.is_end(); batch = records.next_batch()) {
    text.clear();
    if (batch.event != nullptr) append_event_line(text, *batch.event, metadata);
    for (std::size_t i = 0; i < batch.records.size(); ++i) {
      const auto weight = batch.weights.empty() ? std::nullopt : std::optional(batch.weights[i]);
      append_event_line(text, ReferenceLine{batch.records[i], weight}, metadata);
    }
    sink(text);
  }
}

void write_page_numbers(ReferenceSource& references, const pgt::ByteSink& sink) {
  fmt::memory_buffer text;
  for (auto block = references.next(); !block.empty(); block = references.next()) {
    text.clear();
    for (const Reference& reference : block)
      fmt::format_to(fmt::appender(text), FMT_COMPILE("{}\n"), number(reference.page));
    sink({text.data(), text.size()});
  }
}

}  // namespace pagelab
