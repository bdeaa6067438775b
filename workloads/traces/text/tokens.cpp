#include "workloads/traces/text/tokens.h"

#include <algorithm>

#include "base/names.h"

namespace pagelab {
namespace {

std::string_view next_field(const char*& at, char delimiter) {
  const char* const start = at;
  for (bool is_quoted = false; *at != '\n' && (is_quoted || *at != delimiter); ++at) is_quoted ^= *at == '"';
  std::string_view field = trim({start, at});
  if (field.size() >= 2 && (field.front() == '"' || field.front() == '\'') && field.back() == field.front()) {
    field = trim(field.substr(1, field.size() - 2));
  }
  // An apostrophe keeps a spreadsheet from taking the rest for a formula.
  if (field.size() >= 2 && field[0] == '\'' && field.find_first_of("=+-@", 1) == 1) field.remove_prefix(1);
  return field;
}

/// The quote that ends the field which starts after `at`, or `end`. Two quotes in a row stand for one in the text.
char* closing_quote(char* at, char* end) {
  at = std::find(at + 1, end, '"');
  while (end - at > 1 && at[1] == '"') at = std::find(at + 2, end, '"');
  return at;
}

}  // namespace

std::string_view spreadsheet_error(const char* at) {
  const std::string_view rest(at, after_line(at));
  for (const std::string_view error : {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"}) {
    if (rest.starts_with(error)) return rest.substr(0, error.size());
  }
  return {};
}

const char* split_line(const char* at, char delimiter, Fields& fields) {
  fields.clear();
  if (delimiter == ' ') {
    for (std::string_view token = next_token(at); !token.empty(); token = next_token(at)) fields.push_back(token);
    return after_line(at);
  }
  // A `#` in quotes, or in a later field, starts no comment.
  const char* ahead = at;
  if (next_token(ahead).empty() && (*ahead == '\n' || trim({at, ahead}).empty())) return after_line(ahead);
  do {
    fields.push_back(next_field(at, delimiter));
  } while (*at++ != '\n');
  return at;
}

const char* join_quoted_lines(char* begin, char* end, std::string_view delimiters) {
  if (std::string_view(begin, end).find('"') == std::string_view::npos) return end;
  const auto ends_field = [&](char c) { return c == '\n' || delimiters.find(c) != std::string_view::npos; };
  const char* row = begin;
  bool starts_field = true;
  for (char* at = begin; at != end; ++at) {
    if (*at == '\n') row = at + 1;
    if (*at == '"' && starts_field && *row != '#') {
      char* const close = closing_quote(at, end);
      if (close == end) return row;
      const char* const after = std::find_if(close + 1, end, [](char c) { return c != ' '; });
      if (after == end || ends_field(*after)) {
        std::replace(at, close, '\n', '\r');
        at = close;
      }
    }
    starts_field = ends_field(*at) || (starts_field && *at == ' ');
  }
  return end;
}

void blank_typography(char* begin, char* end) {
  unsigned char all_bits = 0;
  for (const char* at = begin; at != end; ++at) all_bits |= static_cast<unsigned char>(*at);
  if ((all_bits & 0x80) == 0) return;
  for (const std::string_view mark :
       {"\u00a0", "\u2009", "\u200b", "\u202f", "\u3000", "\uff0c", "\u3001", "\u2018", "\u2019", "\u201c", "\u201d",
        "\ufeff", "\u2192", "\uff1b", "\u3002", "\uff08", "\uff09"}) {
    for (char* at = begin; (at = std::search(at, end, mark.begin(), mark.end())) != end;) {
      at = std::fill_n(at, mark.size(), ' ');
    }
  }
  constexpr std::string_view kWideColon = "\uff1a";
  for (char* at = begin; (at = std::search(at, end, kWideColon.begin(), kWideColon.end())) != end;) {
    at = std::copy_n(":  ", kWideColon.size(), at);
  }
}

}  // namespace pagelab
