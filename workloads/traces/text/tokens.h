// The small pieces of a line of text. Every line here ends in '\n', which stops all scanning.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace pagelab {

using Fields = std::vector<std::string_view>;

/// What people put between and around the items of a list.
constexpr std::string_view kSeparators = " \t\r,;|\"'[](){}\f\v\x1a";

/// What may stand between the fields of a CSV table.
constexpr std::string_view kDelimiters = "\t;,|";

namespace characters {

constexpr std::uint8_t kWord = 16;  ///< digits have their own value, which is lower
constexpr std::uint8_t kSeparator = 17;
constexpr std::uint8_t kEnd = 18;

constexpr std::array<std::uint8_t, 256> kKinds = [] {
  std::array<std::uint8_t, 256> kinds{};
  kinds.fill(kWord);
  for (std::uint8_t i = 0; i < 16; ++i) kinds["0123456789abcdef"[i]] = kinds["0123456789ABCDEF"[i]] = i;
  for (const char c : kSeparators) kinds[c] = kSeparator;
  kinds['\n'] = kinds['#'] = kEnd;
  return kinds;
}();

constexpr unsigned kind(char c) { return kKinds[static_cast<unsigned char>(c)]; }

}  // namespace characters

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr char lower_case(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

/// Bytes beyond ASCII count as letters.
constexpr bool is_letter(char c) { return (lower_case(c) >= 'a' && lower_case(c) <= 'z') || (c & 0x80) != 0; }

constexpr bool is_decimal(std::string_view token) { return !token.empty() && std::ranges::all_of(token, is_digit); }

constexpr bool has_hex_prefix(std::string_view token) {
  return token.size() > 2 && token[0] == '0' && lower_case(token[1]) == 'x';
}

/// As in `3A10H` and `0ffh`. With a letter in front it takes four characters and a digit or capitals, so that `AH` and
/// `each` stay names.
constexpr bool has_hex_suffix(std::string_view token) {
  if (token.size() < 2 || lower_case(token.back()) != 'h') return false;
  const std::string_view digits = token.substr(0, token.size() - 1);
  if (!std::ranges::all_of(digits, [](char c) { return characters::kind(c) < 16; })) return false;
  return is_digit(token.front()) ||
         (token.size() >= 4 && (token.back() == 'H' || std::ranges::any_of(digits, is_digit)));
}

constexpr bool has_hex_mark(std::string_view token) { return has_hex_prefix(token) || has_hex_suffix(token); }

/// A whole number of 64 bits. With `0x` in front or `H` behind it is hexadecimal whatever the `radix`. A decimal one
/// may end in `.0`, as data frames write it.
inline std::optional<std::uint64_t> parse_number(std::string_view token, unsigned radix) {
  if (has_hex_prefix(token)) {
    token.remove_prefix(2);
    radix = 16;
  } else if (has_hex_suffix(token)) {
    token.remove_suffix(1);
    radix = 16;
  } else if (radix == 10 && token.ends_with(".0")) {
    token.remove_suffix(2);
  }
  std::uint64_t value = 0;
  for (const char c : token) {
    const unsigned digit = characters::kind(c);
    if (digit >= radix || __builtin_mul_overflow(value, radix, &value) ||
        __builtin_add_overflow(value, digit, &value)) {
      return std::nullopt;
    }
  }
  return token.empty() ? std::nullopt : std::optional(value);
}

/// A spreadsheet's error value at `at`, such as `#N/A`, which is bad data and no comment; or nothing.
std::string_view spreadsheet_error(const char* at);

/// Whether a comment (`#`, `//`, or Markdown's code fence) or the end of the line is at `at`.
inline bool ends_line(const char* at) {
  return characters::kind(*at) == characters::kEnd || (at[0] == '/' && at[1] == '/') || (at[0] == '`' && at[1] == '`');
}

/// The next token of a line, with `at` moved past it; empty at a comment or the line's end. A lone `*` or `->` is
/// passed over.
inline std::string_view next_token(const char*& at) {
  while (true) {
    while (characters::kind(*at) == characters::kSeparator) ++at;
    if (ends_line(at)) {
      const std::string_view error = *at == '#' ? spreadsheet_error(at) : std::string_view();
      at += error.size();
      return error;
    }
    const char* const start = at;
    while (characters::kind(*at) <= characters::kWord) ++at;
    const std::string_view token(start, at);
    if (token != "*" && token != "->") return token;
  }
}

/// The start of the next line.
inline const char* after_line(const char* at) {
  while (*at != '\n') ++at;
  return at + 1;
}

/// Splits the line at `at`, and returns the start of the next. With a `delimiter` the fields are those of CSV, which
/// may be empty or quoted; with ' ' they are tokens. A blank line, a comment and a lone `*` have none.
const char* split_line(const char* at, char delimiter, Fields& fields);

/// Makes one line of each row of CSV, by turning the newlines within quoted fields into '\r', which decoded text has
/// nowhere else. Returns the start of a row whose quote is still open at `end`, or else `end`.
const char* join_quoted_lines(char* begin, char* end, std::string_view delimiters);

/// Turns the no-break spaces, curly quotes and byte-order marks of pasted text into spaces.
void blank_typography(char* begin, char* end);

}  // namespace pagelab
