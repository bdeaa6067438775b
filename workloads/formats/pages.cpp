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

class ListSource final : public TextSource {
 public:
  ListSource(std::unique_ptr<Lookahead> text, TextStart start, Notation notation, Findings& findings)
      : TextSource(std::move(text), start, LongLines::cut_between_tokens),
        notation_(std::move(notation)),
        names_(findings.page_names) {}

 private:
  Record* parse(const char* at, const char* end, Record* out) override {
    if (continues_line() && is_in_comment_) at = finish_line(at, true);
    const bool is_decimal = notation_.unit() != Unit::names && notation_.radix() == 10;
    while (at != end) {
      if (is_decimal) out = parse_plain_lines(at, end, out);
      if (at == end) break;
      for (std::string_view token = next_token(at); !token.empty(); token = next_token(at)) {
        const Access access = take_mark(token);
        *out++ = {.where = notation_.read(token, names_), .access = access};
      }
      at = finish_line(at, *at != '\n');
    }
    return out;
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
  Labels& names_;
  bool is_in_comment_ = false;
};

/// Many lines of a few fields each, or lines that fit a header, are more likely a table than a wrapped string.
bool looks_like_table(const Sample& sample) {
  const std::size_t width = sample.usual_width();
  const bool fits_header =
      sample.title() != nullptr && sample.title()->tokens.size() == width && sample.rows().size() >= 2;
  const bool is_regular = mostly(sample.rows(), [&](const Sample::Line* row) { return row->tokens.size() == width; });
  const bool is_delimited_header = fits_header && sample.title()->text.find_first_of(",;\t|") != std::string_view::npos;
  return width >= 2 && is_regular && (is_delimited_header || (width <= 8 && sample.rows().size() >= 8));
}

bool is_page_list(const Sample& sample) { return !looks_like_table(sample); }

Interpretation interpret_page_list(const Sample& sample, Options& options) {
  Fields values;
  for (const Sample::Line* row : sample.rows()) values.insert(values.end(), row->tokens.begin(), row->tokens.end());
  const bool spans_lines = sample.rows().size() > 1 && values.size() > sample.rows().size();
  for (std::string_view& token : values) take_mark(token);
  NotationHints hints{.format = "pages"};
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
          .records = [start, notation](std::unique_ptr<Lookahead> text, Findings& findings) {
            return with_instructions(std::make_unique<ListSource>(std::move(text), start, notation, findings),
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
