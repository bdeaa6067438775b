// Page lists and reference strings: `7 0 1 2`, `a, b*, c`, or one number on each line.
#include <fmt/format.h>
#include <algorithm>

#include "base/names.h"
#include "workloads/formats/format.h"
#include "workloads/text/notation.h"
#include "workloads/text/vocabulary.h"

namespace pagelab {
namespace {

/// Takes the mark off `3w`, `3r`, `a:w`, `a:r` or `a*`, and the full stop off the end of a sentence.
Access take_mark(std::string_view& token) {
  if (token.size() > 1 && token.back() == '.') token.remove_suffix(1);
  if (token.size() < 2) return Access::load;
  const char mark = lower_case(token.back());
  const bool has_colon = token.size() > 2 && token[token.size() - 2] == ':';
  if (mark == '*') {
    token.remove_suffix(1);
    return Access::store;
  }
  if ((mark != 'w' && mark != 'r') || !(has_colon || is_digit(token.front()) || is_digit(token[token.size() - 2]))) {
    return Access::load;
  }
  token.remove_suffix(has_colon ? 2 : 1);
  return mark == 'w' ? Access::store : Access::load;
}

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

class ListSource final : public TextSource {
 public:
  ListSource(std::unique_ptr<Lookahead> text, TextStart start, Notation notation, Pairing pairing, Findings& findings)
      : TextSource(std::move(text), start, LongLines::cut_between_tokens),
        notation_(std::move(notation)),
        pairing_(pairing),
        names_(findings.page_names) {}

 private:
  Record* parse(const char* at, const char* end, Record* out) override {
    if (continues_line() && is_in_comment_) at = finish_line(at, true);
    const bool is_decimal = notation_.unit() != Unit::names && notation_.radix() == 10 && pairing_ == Pairing::none;
    while (at != end) {
      if (is_decimal) out = parse_plain_lines(at, end, out);
      if (at == end) break;
      for (std::string_view token = next_token(at); !token.empty(); token = next_token(at)) {
        if (pairing_ == Pairing::none) {
          const Access access = take_mark(token);
          *out++ = {.where = notation_.read(token, names_), .access = access};
        } else if (take_half(token)) {
          *out++ = pair_;
        }
      }
      at = finish_line(at, *at != '\n');
    }
    return out;
  }

  /// True if `token` completes a pair.
  bool take_half(std::string_view token) {
    is_in_pair_ = !is_in_pair_;
    if (is_in_pair_ == (pairing_ == Pairing::page_first)) {
      pair_.where = notation_.read(token, names_);
    } else if (const auto operation = parse_operation(token); operation && *operation <= Operation::fetch) {
      pair_.access = static_cast<Access>(*operation);
    } else {
      throw InputError(fmt::format("{} is not an operation; give each page its R, W or I", quote(token)));
    }
    return !is_in_pair_;
  }

  void finish() override {
    if (is_in_pair_) throw InputError("the list ends in half a pair; give each page its R, W or I");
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

  Notation notation_;
  Pairing pairing_;
  Labels& names_;
  Record pair_;
  bool is_in_pair_ = false;
  bool is_in_comment_ = false;
};

/// Whether one column is always long and another always short.
bool has_unlike_columns(const Sample& sample, std::size_t width) {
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
  if (title != nullptr && fits(title) && title->text.find_first_of(",;\t|") != std::string_view::npos) return true;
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

/// A list is what text is when it is nothing else; so this refuses, rather than passes on, what is likely no list.
bool is_page_list(const Sample& sample) {
  const auto& rows = sample.rows();
  if (looks_like_table(sample)) {
    throw InputError(
        fmt::format("this looks like a table, {}, but nothing says which column holds the pages; choose one, as in "
                    "--format csv:page=2 or csv:address=2:op=1, or read every field as a page with --format pages",
                    quote((sample.title() != nullptr ? sample.title() : rows.front())->text)));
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
    throw InputError(fmt::format(
        "{} is a single word; put spaces between the pages, or read it as one with --format pages", quote(only)));
  }
  return true;
}

Interpretation interpret_page_list(const Sample& sample, Options& options) {
  Fields values;
  for (const Sample::Line* row : sample.rows()) values.insert(values.end(), row->tokens.begin(), row->tokens.end());
  const bool spans_lines = sample.rows().size() > 1 && values.size() > sample.rows().size();
  const Pairing pairing = pairing_of(values);
  if (pairing != Pairing::none)
    std::erase_if(values, [](std::string_view item) { return parse_operation(item).has_value(); });
  for (std::string_view& token : values) take_mark(token);
  NotationHints hints{
      .format = "pages", .has_operations = pairing != Pairing::none, .are_addresses = sample.expects_addresses()};
  if (const Sample::Line* title = sample.title(); title != nullptr && title->tokens.size() == 1) {
    const std::optional<Role> role = role_of(title->tokens.front());
    if (role == Role::address) hints.unit = Unit::addresses;
    if (role == Role::page) hints.unit = Unit::pages;
  }
  const Notation notation(values, hints, options);
  TextStart start = sample.start_of(sample.body());
  if (!sample.rows().empty()) start.offset += sample.rows().front()->label;
  return {.description = fmt::format("pages: a list of {}{}{}", notation.description(),
                                     spans_lines ? "; several on a line (for a table, --format csv:page=COLUMN)" : "",
                                     sample.skipped_note(sample.body(), "pages")),
          .unit = notation.unit(),
          .is_decimal = notation.radix() == 10,
          .records = [start, notation, pairing](std::unique_ptr<Lookahead> text, Findings& findings) {
            return with_instructions(std::make_unique<ListSource>(std::move(text), start, notation, pairing, findings),
                                     findings);
          }};
}

}  // namespace

Format pages_format() {
  return {"pages",
          "A list of page numbers or names, as in `7 0 1w 2` or `a, b*, c`",
          "unit, radix, skip",
          true,
          is_page_list,
          interpret_page_list};
}

}  // namespace pagelab
