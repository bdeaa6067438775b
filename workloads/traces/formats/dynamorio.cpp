// The text of DynamoRIO's `view` tool, in which an access reads
//     47744   37770:   2765543 read    8 byte(s) @ 0x00007fdf64e2adc8 by PC 0x0000000000404a7e
// The columns in front differ from version to version, so an access is found by the words `byte(s) @`.
#include <fmt/format.h>
#include <algorithm>

#include "base/names.h"
#include "workloads/traces/formats/format.h"
#include "workloads/traces/text/notation.h"

namespace pagelab {
namespace {

constexpr std::string_view kViewAccess = " byte(s) ";

bool is_thread_label(std::string_view word) { return word.starts_with('T') && is_decimal(word.substr(1)); }

/// Removes the last word from `text`, and returns it.
std::string_view take_last_word(std::string_view& text) {
  text = trim(text);
  const std::string_view word = text.substr(text.find_last_of(" \t") + 1);
  text.remove_suffix(word.size());
  return word;
}

class ViewSource final : public TextSource {
 public:
  ViewSource(std::unique_ptr<Lookahead> text, TraceMetadata& metadata)
      : TextSource(std::move(text), {}, LongLines::refuse), metadata_(metadata) {}

 private:
  Record* parse(const char* at, const char* end, Record* out) override {
    for (; at != end; ++line_) {
      const std::string_view line(at, after_line(at) - 1);
      at += line.size() + 1;
      const std::size_t middle = line.find(kViewAccess);
      const std::string_view rest = middle == line.npos ? "" : trim(line.substr(middle + kViewAccess.size()));
      out = rest.starts_with('@') ? parse_access(line.substr(0, middle), rest.data() + 1, out) : parse_other(line, out);
    }
    return out;
  }

  /// A prefetch or a flush is a hint to the cache, and brings in no page.
  Record* parse_access(std::string_view before, const char* after, Record* out) {
    if (before.find("pref") != std::string_view::npos || before.find("flush") != std::string_view::npos) return out;
    const auto size = parse_number(take_last_word(before), 10);
    const auto operation = parse_operation(take_last_word(before));
    if (!size || *size > Record::kLargestSize || !operation || *operation > Operation::fetch) {
      throw InputError("this access is not an ifetch, read or write with a size; mend or remove it");
    }
    const std::string_view address = next_token(after);
    if (is_unfinished() && *after == '\n' && address.size() < address_length_) {
      throw InputError("the text is cut short within an address; remove the line");
    }
    address_length_ = address.size();
    *out = {.where = notation_.read(address, metadata_.page_names),
            .size = std::max<std::uint32_t>(static_cast<std::uint32_t>(*size), 1),
            .access = static_cast<Access>(*operation)};
    return out + 1;
  }

  /// Old versions give an instruction as its thread and its address. Markers, rules, the heading, the totals and the
  /// overflow of a long instruction are no accesses. Anything else is counted as a stray line.
  Record* parse_other(std::string_view line, Record* out) {
    const char* at = line.data();
    const std::string_view first = next_token(at);
    const std::string_view second = next_token(at);
    if (is_thread_label(first) && has_hex_prefix(second)) {
      *out = {.where = notation_.read(second, metadata_.page_names), .access = Access::fetch};
      return out + 1;
    }
    const bool is_own = first.empty() || first.find_first_of("<-0123456789") == 0 || is_thread_label(first) ||
                        line.starts_with("Output format") || line.starts_with("View tool");
    if (is_own && line.find(" byte(s)") == std::string_view::npos) return out;
    metadata_.note_stray_line(++strays_, line_, line);
    return out;
  }

  Notation notation_{Unit::addresses, 16};
  TraceMetadata& metadata_;
  std::size_t address_length_ = 0;
  std::uint64_t strays_ = 0;
};

bool is_view_text(const Sample& sample) {
  return std::ranges::any_of(sample.lines(), [](const Sample::Line& line) {
    return line.text.find(" byte(s) @ 0x") != std::string_view::npos && !line.is_delimited();
  });
}

Interpretation interpret_view(const Sample&, Options&) {
  return {.description = "dynamorio: the view tool's fetches, reads and writes, with all threads as one process",
          .records = [](std::unique_ptr<Lookahead> text, TraceMetadata& metadata) {
            return with_instructions(std::make_unique<ViewSource>(std::move(text), metadata), metadata);
          }};
}

}  // namespace

Format dynamorio_format() {
  return {"dynamorio",   "The text of DynamoRIO's view tool: `read 8 byte(s) @ 0x7fdf64e2adc8`", "", true, is_view_text,
          interpret_view};
}

}  // namespace pagelab
