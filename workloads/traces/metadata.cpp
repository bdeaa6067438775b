#include "workloads/traces/metadata.h"

#include <fmt/format.h>
#include <algorithm>

#include "base/limits.h"
#include "base/names.h"
#include "base/units.h"
#include "workloads/traces/text/tokens.h"

namespace pagelab {
namespace {

/// Whether a quoted field of CSV gives `text` back as it is.
bool survives_as_field(std::string_view text) {
  std::string plain(text);
  blank_typography(plain.data(), plain.data() + plain.size());
  const bool looks_escaped = text.starts_with('\'') && text.find_first_of("=+-@", 1) == 1;
  return trim(plain) == text && !looks_escaped &&
         std::ranges::none_of(text, [](unsigned char c) { return c < ' ' || c == '"'; });
}

}  // namespace

std::size_t Labels::index_of(std::string_view key, std::string_view text) {
  if (const auto found = indices_.find(key); found != indices_.end()) return found->second;
  if (text.empty()) throw InputError("a name is missing; fill it in or remove the line");
  if (text.size() > kLongest) {
    throw InputError(fmt::format("the name {} is longer than {} bytes; shorten it", quote(text), kLongest));
  }
  if (!survives_as_field(text)) {
    throw InputError(
        fmt::format("the name {} holds a control character, a quote or an odd blank; remove it", quote(text)));
  }
  texts_.emplace_back(text);
  return indices_.emplace(key, indices_.size()).first->second;
}

std::uint16_t TraceMetadata::space_of(std::string_view id) {
  static_assert(limits::kProcesses <= UINT16_MAX);
  const std::size_t index = process_ids.index_of(id);
  if (index >= limits::kProcesses) {
    throw InputError(
        fmt::format("there are more than {} process ids; if that column is not a process, say so with "
                    "--format csv:process=none or addresses:third=ignore",
                    format_count(limits::kProcesses)));
  }
  return static_cast<std::uint16_t>(index);
}

Space TraceMetadata::space_of_program(std::string_view id) {
  static_assert(EventFacts::kMostProcesses <= UINT16_MAX);
  const std::size_t index = process_ids.index_of(id);
  if (index < EventFacts::kMostProcesses) return static_cast<Space>(index);
  throw InputError(fmt::format("there are more than {} processes, which is the limit; use a shorter trace",
                               format_count(EventFacts::kMostProcesses)));
}

void EventFacts::check_alignment(PageSize page_size) const {
  const Bytes needed = std::min(page_size.bytes(), kAlignment);
  for (const auto& [alignment, what] : unaligned) {
    if (alignment >= needed) continue;
    throw InputError(fmt::format("{} is not aligned; make it a multiple of {}", what, format_bytes(needed)));
  }
}

void TraceMetadata::note_stray_line(std::uint64_t count, std::uint64_t line, std::string_view text) {
  if (count == 1) first_stray_line = fmt::format("line {}, {}", line, quote(text));
  stray_lines = std::max(stray_lines, count);
}

void TraceMetadata::doubt(std::string text) {
  if (std::ranges::find(doubts, text) == doubts.end()) doubts.push_back(std::move(text));
}

std::vector<std::string> TraceMetadata::warnings() const {
  std::vector<std::string> result = doubts;
  if (stray_lines > 0) {
    result.push_back(fmt::format("skipped {} stray {} {}", format_count(stray_lines),
                                 stray_lines == 1 ? "line:" : "lines; the first is", first_stray_line));
  }
  if (lacks_closing_lines)
    result.emplace_back("the log lacks Valgrind's closing lines, so it is only the start of a run");
  if (records_before_late_fetch > 0) {
    result.push_back(
        fmt::format("the first fetch comes late, so each of the first {} accesses counts as an instruction",
                    format_count(records_before_late_fetch)));
  }
  return result;
}

}  // namespace pagelab
