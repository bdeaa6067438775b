#include "workloads/traces/text/rows.h"

#include <fmt/format.h>
#include <algorithm>

#include "base/names.h"
#include "base/units.h"

namespace pagelab {
namespace {

class RowSource final : public TextSource {
 public:
  RowSource(std::unique_ptr<Lookahead> text, const RowLayout& layout, TraceMetadata& metadata)
      : TextSource(std::move(text), layout.start, LongLines::refuse, layout.delimiter),
        layout_(layout),
        metadata_(metadata) {}

 private:
  Record* parse(const char* at, const char* end, Record* out) override {
    const bool has_quotes = layout_.delimiter != ' ' && std::string_view(at, end).find('"') != std::string_view::npos;
    for (; at != end; ++line_) {
      const char* const line = at;
      at = split_line(at, layout_.delimiter, fields_);
      if (fields_.empty()) continue;
      if (has_quotes && fields_.back().starts_with('"') && std::count(line, at, '"') % 2 == 1) {
        throw InputError(fmt::format("the quote in front of {} is never closed; close or remove it",
                                     quote(fields_.back().substr(1))));
      }
      while (fields_.size() > layout_.most_fields && fields_.back().empty()) fields_.pop_back();
      if (fields_.size() < layout_.least_fields || fields_.size() > layout_.most_fields) {
        throw InputError(fmt::format("{} has too {} fields; mend it to be like {}, or remove it", quote({line, at - 1}),
                                     fields_.size() < layout_.least_fields ? "few" : "many", quote(layout_.example)));
      }
      out = parse_fields(out);
      if (has_quotes) line_ += std::count(line, at, '\r');
    }
    return out;
  }

  /// A process may have any name. But among numbers, an id such as `n/a` or `1.0` is more likely a damaged cell.
  void finish() override {
    const Labels& ids = metadata_.process_ids;
    std::optional<std::size_t> numeric;
    std::optional<std::size_t> other;
    for (std::size_t i = 0; i < ids.size(); ++i) {
      if (!numeric && is_decimal(ids[i])) numeric = i;
      if (!other && !parse_number(ids[i], 16)) other = i;
    }
    if (!numeric || !other) return;
    metadata_.doubt(
        fmt::format("{} counts as a process of its own, beside numbers such as {}; if it is a slip, mend it",
                    quote(ids[*other]), ids[*numeric]));
  }

  Record* parse_fields(Record* out) {
    const Operation operation = layout_.operation ? read_operation(fields_[*layout_.operation]) : Operation::load;
    Record record{.where = layout_.notation.read(fields_[layout_.where], metadata_.page_names)};
    if (operation == Operation::none) return out;
    if (layout_.size && *layout_.size < fields_.size()) record.size = read_size(fields_[*layout_.size]);
    if (layout_.process) record.space = read_space(fields_[*layout_.process]);
    if (layout_.number) expect_number(fields_[*layout_.number]);
    if (operation == Operation::modify) *out++ = record;
    record.access = operation == Operation::modify ? Access::store : static_cast<Access>(operation);
    *out++ = record;
    return out;
  }

  Operation read_operation(std::string_view token) const {
    if (const auto operation = parse_operation(token, layout_.codes)) return *operation;
    throw InputError(fmt::format("{} is not an operation; write {}", quote(token), operation_choices(layout_.codes)));
  }

  /// An access of no bytes, such as a prefetch, still touches its page.
  std::uint32_t read_size(std::string_view token) const {
    const auto size = parse_number(token, layout_.size_radix);
    if (size && *size <= Record::kLargestSize) return std::max<std::uint32_t>(static_cast<std::uint32_t>(*size), 1);
    throw InputError(fmt::format("{} is not a size; give a number of bytes, up to {}", quote(token),
                                 format_bytes(Bytes{Record::kLargestSize})));
  }

  std::uint16_t read_space(std::string_view id) {
    if (metadata_.process_ids.size() > space_ && metadata_.process_ids[space_] == id) return space_;
    if (!layout_.has_named_processes) expect_number(id);
    return space_ = metadata_.space_of(id);
  }

  static void expect_number(std::string_view token) {
    if (parse_number(token.substr(0, token.size() - (token.ends_with(':') ? 1 : 0)), 16)) return;
    throw InputError(fmt::format("{} is not a number; mend it or remove the line", quote(token)));
  }

  RowLayout layout_;
  TraceMetadata& metadata_;
  Fields fields_;
  std::uint16_t space_ = 0;
};

}  // namespace

Interpretation interpret_rows(const RowLayout& layout, std::string description) {
  return {.description = std::move(description),
          .unit = layout.notation.unit(),
          .carries_processes = layout.process.has_value(),
          .is_decimal = layout.notation.radix() == 10,
          .records = [layout](std::unique_ptr<Lookahead> text, TraceMetadata& metadata) {
            return with_instructions(std::make_unique<RowSource>(std::move(text), layout, metadata), metadata);
          }};
}

}  // namespace pagelab
