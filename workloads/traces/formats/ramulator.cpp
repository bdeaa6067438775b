// Ramulator's CPU traces. Each line is a miss of the last cache: the number of other instructions before it, the
// address that is read, and perhaps an address that is written back. An unfiltered trace has R or W in place of that.
#include <fmt/format.h>
#include <algorithm>

#include "base/names.h"
#include "workloads/traces/formats/format.h"
#include "workloads/traces/text/notation.h"

namespace pagelab {
namespace {

class RamulatorSource final : public TextSource {
 public:
  RamulatorSource(std::unique_ptr<Lookahead> text, TextStart start, TraceMetadata& metadata)
      : TextSource(std::move(text), start, LongLines::refuse), metadata_(metadata) {}

 private:
  Record* parse(const char* at, const char* end, Record* out) override {
    for (; at != end; ++line_) {
      const char* const line = at;
      at = split_line(at, ' ', fields_);
      if (fields_.empty()) continue;
      if (fields_.size() < 2 || fields_.size() > 3 || !is_decimal(fields_[0])) {
        throw InputError(
            fmt::format("{} is not a count and one or two addresses; mend it to be like \"3 20734016\", or remove it",
                        quote({line, at - 1})));
      }
      const std::string_view third = fields_.size() == 3 ? fields_[2] : "R";
      *out++ = {.where = address(fields_[1]), .access = third == "W" ? Access::store : Access::load};
      if (third != "R" && third != "W") *out++ = {.where = address(third), .access = Access::store};
    }
    return out;
  }

  std::uint64_t address(std::string_view token) { return notation_.read(token, metadata_.page_names); }

  Notation notation_{Unit::addresses, 10};
  TraceMetadata& metadata_;
  Fields fields_;
};

bool is_cache_line(std::string_view token) {
  const std::uint64_t address = parse_number(token, 10).value_or(0);
  return address >= 4096 && address % 64 == 0;
}

bool has_some_write_backs(const Sample& sample) {
  const std::size_t count = sample.column(2).size();
  return count > 0 && count < sample.rows().size();
}

/// Lines of two and of three numbers, of which all but the first are large, are no other format. Where all lines have
/// one width, the addresses must be decimal and those of whole cache lines.
bool is_ramulator_trace(const Sample& sample) {
  const bool is_mixed = has_some_write_backs(sample);
  const auto is_address = [&](std::string_view token) {
    return is_mixed ? parse_number(token, 10).value_or(0) >= 4096 : is_cache_line(token) && token.front() != '0';
  };
  const auto fits = [&](const Sample::Line* row) {
    const Fields& tokens = row->tokens;
    return (tokens.size() == 2 || tokens.size() == 3) && is_decimal(tokens[0]) &&
           std::all_of(tokens.begin() + 1, tokens.end(), is_address);
  };
  const auto is_count = [](std::string_view token) { return token.size() <= 3; };
  const auto fitting = static_cast<std::size_t>(std::ranges::count_if(sample.rows(), fits));
  return sample.rows().size() >= 3 && 10 * fitting >= 9 * sample.rows().size() && mostly(sample.column(0), is_count) &&
         sample.title() == nullptr && sample.file_name().find(".din") == std::string_view::npos;
}

Interpretation interpret_ramulator(const Sample& sample, Options&) {
  Interpretation interpretation{
      .description = "ramulator: a CPU trace's reads and write-backs, without the instructions between them" +
                     sample.skipped_note(sample.body(), "ramulator"),
      .is_decimal = true,
      .records = [start = sample.start_of(sample.body())](std::unique_ptr<Lookahead> text, TraceMetadata& metadata) {
        return with_instructions(std::make_unique<RamulatorSource>(std::move(text), start, metadata), metadata);
      }};
  if (!has_some_write_backs(sample)) {
    interpretation.doubt_of_format =
        "column 1 was read as Ramulator's count of instructions; if it is the process, add --format "
        "csv:process=1:address=2, and else confirm with --format ramulator";
  }
  return interpretation;
}

}  // namespace

Format ramulator_format() {
  return {"ramulator",
          "Ramulator's CPU traces: `3 20734016`, perhaps with an address that is written back",
          "skip",
          true,
          is_ramulator_trace,
          interpret_ramulator};
}

}  // namespace pagelab
