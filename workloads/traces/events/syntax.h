// One line of the `events` format, read and written. docs/events.md describes it.
#pragma once

#include <string>
#include <variant>
#include <vector>

#include "workloads/traces/metadata.h"
#include "workloads/traces/record.h"

namespace pagelab {

struct ReferenceLine {
  Record record;
  std::optional<Weight> weight;
};

using EventLine = std::variant<ReferenceLine, Event>;

/// The words of a line before any comment, with quotes and escapes taken out. Throws InputError for an open quote.
std::vector<std::string> words_of_line(std::string_view line);

/// Whether `word` names a kind of event.
bool is_event_word(std::string_view word);

/// Reads the words of a line that is not blank. Throws InputError with the cause.
EventLine parse_event_line(const std::vector<std::string>& words, TraceMetadata& metadata);

/// Appends a line, with its newline, that parse_event_line() reads back. A trace without process ids is process 1.
void append_event_line(std::string& out, const EventLine& line, const TraceMetadata& metadata);

}  // namespace pagelab
