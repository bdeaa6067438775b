// Traces as short strings, so that a test can state all that a reading gives.
#pragma once

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/support/strings.h"
#include "workloads/traces/pgt/writer.h"
#include "workloads/traces/text_writers.h"
#include "workloads/traces/trace_file.h"

namespace pagelab::test {

inline std::vector<Reference> all_references(Trace& trace, std::uint64_t page_bytes = 4096) {
  const auto source = trace.read(PageSize(Bytes{page_bytes}));
  References all = drained(*source);
  EXPECT_TRUE(source->next().empty());
  return all;
}

/// Each page's name, then `w` for a store or `i` for a fetch, then `@` and any process id.
inline std::string spelled(Trace& trace, std::uint64_t page_bytes = 4096) {
  std::vector<std::string> words;
  for (const Reference& reference : all_references(trace, page_bytes)) {
    const char* const kMarks[] = {"", "w", "i"};
    words.push_back(trace.page_name(reference.page) + kMarks[static_cast<int>(reference.access)] +
                    (trace.carries_processes() ? "@" + trace.process_id(reference.space) : ""));
  }
  return fmt::format("{}", fmt::join(words, " "));
}

inline std::string spelled(const std::string& bytes, const std::string& format = "", std::uint64_t page_bytes = 4096) {
  return spelled(*trace_from_text(bytes, format), page_bytes);
}

inline std::string described(const std::string& bytes) { return trace_from_text(bytes)->description(); }

inline std::string repeated(std::string_view text, std::size_t times) {
  std::string result;
  for (std::size_t i = 0; i < times; ++i) result += text;
  return result;
}

inline std::string as_pgt(const std::string& bytes) {
  TraceFile trace("", bytes, "");
  std::string file;
  pgt::write(*trace.records(), trace.header(), trace.metadata(), pgt::Effort::usual,
             [&](std::string_view some) { file += some; });
  return file;
}

inline std::string as_events(const std::string& bytes) {
  TraceFile trace("", bytes, "");
  std::string file;
  write_event_text(*trace.records(), trace.metadata(), [&](std::string_view some) { file += some; });
  return file;
}

inline std::string as_csv(const std::string& bytes) {
  TraceFile trace("", bytes, "");
  std::string file;
  write_csv_trace(*trace.records(), {trace.unit(), trace.carries_processes()}, trace.metadata(),
                  [&](std::string_view some) { file += some; });
  return file;
}

}  // namespace pagelab::test
