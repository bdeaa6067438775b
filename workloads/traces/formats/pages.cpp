// Page lists and reference strings: `7 0 1 2`, `a, b*, c`, or one number on each line.
#include <fmt/format.h>
#include <algorithm>

#include "base/names.h"
#include "workloads/traces/formats/format.h"
#include "workloads/traces/formats/list_doubts.h"
#include "workloads/traces/text/notation.h"
#include "workloads/traces/text/vocabulary.h"

namespace pagelab {
namespace {

/// Where a list says `R` or `W` as an item of its own, as in `(1, R), (2, W)`.
enum class Pairing { none, operation_first, page_first };

Pairing pairing_of(const Fields& items) {
  for (const std::size_t first : {0, 1}) {
    Fields operations;
    Fields pages;
    for (std::size_t i = 0; i < items.size(); ++i) (i % 2 == first ? operations : pages).push_back(items[i]);
    const auto is_operation = [](std::string_view item) { return parse_operation(item).has_value(); };
    if (operations.size() >= 2 && mostly(operations, is_operation) && are_numbers(pages)) {
      return first == 0 ? Pairing::operation_first : Pairing::page_first;
    }
  }
  return Pairing::none;
}

struct ListLayout {
  Notation notation;
  TextStart start;
  Pairing pairing = Pairing::none;
  bool is_joined = false;  ///< each character is a page
  std::vector<AnnouncedLength> announced;
};

class ListSource final : public TextSource {
 public:
  ListSource(std::unique_ptr<Lookahead> text, const ListLayout& layout, TraceMetadata& metadata)
      : TextSource(std::move(text), layout.start,
                   layout.is_joined ? LongLines::cut_anywhere : LongLines::cut_between_tokens),
        layout_(layout),
        metadata_(metadata) {
    if (layout.is_joined) bytes_per_record_ = 1;
  }

 private:
  Record* parse(const char* at, const char* end, Record* out) override {
    if (continues_line() && is_in_comment_) at = finish_line(at, true);
    const Record* const first = out;
    const bool is_plain = layout_.notation.unit() != Unit::names && layout_.notation.radix() == 10 &&
                          layout_.pairing == Pairing::none && !layout_.is_joined;
    while (at != end) {
      if (is_plain) out = parse_plain_lines(at, end, out);
      if (at == end) break;
      for (std::string_view token = next_token(at); !token.empty(); token = next_token(at)) {
        if (layout_.is_joined) {
          for (const char& c : token) *out++ = {.where = layout_.notation.read({&c, 1}, metadata_.page_names)};
        } else if (layout_.pairing == Pairing::none) {
          const Access access = take_write_mark(token);
          *out++ = {.where = layout_.notation.read(token, metadata_.page_names), .access = access};
        } else if (take_half(token)) {
          *out++ = pair_;
        }
      }
      at = finish_line(at, *at != '\n');
    }
    items_ += out - first;
    return out;
  }

  /// True if `token` completes a pair.
  bool take_half(std::string_view token) {
    is_in_pair_ = !is_in_pair_;
    if (is_in_pair_ == (layout_.pairing == Pairing::page_first)) {
      pair_.where = layout_.notation.read(token, metadata_.page_names);
    } else if (const auto operation = parse_operation(token); operation && *operation <= Operation::fetch) {
      pair_.access = static_cast<Access>(*operation);
    } else {
      throw InputError(fmt::format("{} is not an operation; give each page its R, W or I", quote(token)));
    }
    return !is_in_pair_;
  }

  void finish() override {
    if (is_in_pair_) throw InputError("the list ends in half a pair; give each page its R, W or I");
    const auto announced = std::ranges::find(layout_.announced, items_, &AnnouncedLength::items);
    if (announced != layout_.announced.end()) metadata_.doubt(announced->doubt);
  }

  const char* finish_line(const char* at, bool is_comment) {
    is_in_comment_ = is_comment;
    ++line_;
    return after_line(at);
  }

  /// The quick way through long traces: it takes lines for as long as each is one decimal number.
  Record* parse_plain_lines(const char*& from, const char* end, Record* out) {
    constexpr std::ptrdiff_t kSafeDigits = 19;
    const Record* const first = out;
    const char* line = from;
    while (line != end) {
      const char* at = line;
      std::uint64_t value = 0;
      for (; is_digit(*at); ++at) value = value * 10 + (*at - '0');
      if (*at != '\n' || at == line || at - line > kSafeDigits) break;
      *out++ = {.where = value};
      line = at + 1;
    }
    if (out != first) is_in_comment_ = false;
    line_ += out - first;
    from = line;
    return out;
  }

  ListLayout layout_;
  TraceMetadata& metadata_;
  std::uint64_t items_ = 0;
  Record pair_;
  bool is_in_pair_ = false;
  bool is_in_comment_ = false;
};

/// Whether one column is always long and another always short, or names stand in front of numbers.
bool has_unlike_columns(const Sample& sample, std::size_t width) {
  const auto is_name = [](std::string_view token) { return !parse_number(token, 16) && !parse_operation(token); };
  if (std::ranges::all_of(sample.column(0), is_name) && std::ranges::all_of(sample.column(1), is_decimal)) return true;
  bool has_long = false;
  bool has_short = false;
  for (std::size_t index = 0; index < width; ++index) {
    const Fields column = sample.column(index);
    has_long = has_long || std::ranges::all_of(column, [](std::string_view token) { return token.size() >= 4; });
    has_short = has_short || std::ranges::all_of(column, [](std::string_view token) { return token.size() <= 2; });
  }
  return has_long && has_short;
}

/// Lines of one width are a table rather than a wrapped string if they fit a header, or are narrow and either many or
/// unlike in their columns.
bool looks_like_table(const Sample& sample) {
  const std::size_t width = sample.usual_width();
  const auto fits = [&](const Sample::Line* line) { return line->tokens.size() == width; };
  if (width < 2 || sample.rows().size() < 2 || !mostly(sample.rows(), fits)) return false;
  const Sample::Line* const title = sample.title();
  if (title != nullptr && fits(title) && title->text.find_first_of(kDelimiters) != std::string_view::npos) return true;
  return width <= 8 && (sample.rows().size() >= 8 || has_unlike_columns(sample, width));
}

/// Whether a line could be one number, as `567` and `"1,234"` could.
bool may_be_grouped_number(const Sample::Line* row) {
  const auto is_group = [](std::string_view token) { return token.size() == 3 && parse_number(token, 10); };
  const auto commas = static_cast<std::size_t>(std::ranges::count(row->text, ','));
  return row->tokens.front().size() <= 3 && commas + 1 == row->tokens.size() &&
         row->text.find(", ") == std::string_view::npos &&
         std::all_of(row->tokens.begin() + 1, row->tokens.end(), is_group);
}

/// This format is tried last, and takes any text. So where a text is likely no list, it throws InputError with a hint.
bool is_page_list(const Sample& sample) {
  const auto& rows = sample.rows();
  if (looks_like_table(sample)) {
    throw InputError(
        fmt::format("this looks like a table, {}, but nothing says what its columns hold; say so, as in {}. Or read "
                    "every field as a page with --format pages",
                    quote((sample.title() != nullptr ? sample.title() : rows.front())->text), table_options(sample)));
  }
  const auto several = std::ranges::find_if(rows, [](const Sample::Line* row) { return row->tokens.size() > 1; });
  if (rows.size() > 1 && several != rows.end() && std::ranges::all_of(rows, may_be_grouped_number)) {
    throw InputError(
        fmt::format("{} may be one number or several; remove the thousands separators, or read each group as a page "
                    "with --format pages",
                    quote((*several)->text)));
  }
  const std::string_view only = rows.size() == 1 && several == rows.end() ? rows.front()->tokens.front() : "";
  if (only.size() >= 4 && only.size() <= Labels::kLongest && std::ranges::all_of(only, is_letter)) {
    throw InputError(fmt::format("{} is a single word; put spaces between the pages, or add --format pages:joined=true",
                                 quote(only)));
  }
  return true;
}

/// The items of the sample that stand for pages, without their marks and operations.
Fields pages_among(const Fields& items, Pairing pairing, bool is_joined) {
  Fields pages;
  for (std::string_view item : items) {
    if (is_joined) {
      for (const char& c : item) pages.emplace_back(&c, 1);
    } else if (pairing == Pairing::none || !parse_operation(item)) {
      take_write_mark(item);
      pages.push_back(item);
    }
  }
  return pages;
}

NotationHints list_hints(const Sample& sample, Pairing pairing) {
  NotationHints hints{
      .format = "pages", .has_operations = pairing != Pairing::none, .are_addresses = sample.expects_addresses()};
  if (const Sample::Line* title = sample.title(); title != nullptr && title->tokens.size() == 1) {
    const std::optional<Role> role = role_of(title->tokens.front());
    if (role == Role::address) hints.unit = Unit::addresses;
    if (role == Role::page) hints.unit = Unit::pages;
  }
  return hints;
}

Interpretation interpret_page_list(const Sample& sample, Options& options) {
  Fields items;
  for (const Sample::Line* row : sample.rows()) items.insert(items.end(), row->tokens.begin(), row->tokens.end());
  const bool spans_lines = sample.rows().size() > 1 && items.size() > sample.rows().size();
  const bool is_joined = options.flag("joined", false);
  const Pairing pairing = is_joined ? Pairing::none : pairing_of(items);
  ListLayout layout{.notation = Notation(pages_among(items, pairing, is_joined), list_hints(sample, pairing), options),
                    .start = sample.start_of(sample.body()),
                    .pairing = pairing,
                    .is_joined = is_joined};
  if (!sample.rows().empty()) layout.start.offset += sample.rows().front()->label;

  Interpretation interpretation{
      .description = fmt::format("pages: a list of {}{}{}", layout.notation.description(),
                                 spans_lines ? "; several on a line (for a table, --format csv:page=COLUMN)" : "",
                                 sample.skipped_note(sample.body(), "pages")),
      .unit = layout.notation.unit(),
      .is_decimal = layout.notation.radix() == 10};
  const bool has_numbers = layout.notation.unit() != Unit::names && pairing == Pairing::none;
  if (has_numbers && !options.text("skip")) {
    if (const auto doubt = doubt_of_parameters(sample)) {
      interpretation.doubts.push_back(*doubt);
    } else {
      layout.announced = announced_lengths(sample);
    }
  }
  if (has_numbers && !options.text("joined") && !options.text("unit") && !sample.expects_addresses()) {
    if (const auto doubt = doubt_of_joined_digits(sample)) interpretation.doubts.push_back(*doubt);
  }
  if (has_numbers) interpretation.doubt_of_format = doubt_of_short_table(sample);
  if (has_numbers && !interpretation.doubt_of_format) interpretation.doubt_of_format = doubt_of_pairs(sample);
  interpretation.records = [layout](std::unique_ptr<Lookahead> text, TraceMetadata& metadata) {
    return with_instructions(std::make_unique<ListSource>(std::move(text), layout, metadata), metadata);
  };
  return interpretation;
}

}  // namespace

Format pages_format() {
  return {"pages",
          "A list of page numbers or names, as in `7 0 1w 2` or `a, b*, c`",
          "unit, radix, joined, skip",
          true,
          is_page_list,
          interpret_page_list};
}

}  // namespace pagelab
