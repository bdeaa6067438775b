#include "base/names.h"

#include <fmt/format.h>
#include <algorithm>
#include <numeric>

namespace pagelab {
namespace {

constexpr std::size_t kLongestQuote = 80;

std::string folded(std::string_view name) {
  std::string result;
  for (const char c : name) {
    if (c != '-' && c != '_') result += c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  }
  return result;
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t best = std::min({row[j] + 1, row[j - 1] + 1, diagonal + (letter == b[j - 1] ? 0 : 1)});
      diagonal = row[j];
      row[j] = best;
    }
  }
  return row.back();
}

/// The edit distance from a typed name to a choice. A key in the wrong table, such as `os.frames` for `memory.frames`,
/// should still be near, so everything before the last dot costs at most two edits.
std::size_t unlikeness(const std::string& typed, const std::string& choice) {
  const auto last_part = [](std::string_view name) { return name.substr(name.rfind('.') + 1); };
  const std::size_t whole = edit_distance(typed, choice);
  if (choice.find('.') == std::string::npos) return whole;
  return std::min(whole, 2 + edit_distance(last_part(typed), last_part(choice)));
}

/// The length of the well-formed, printable UTF-8 character that starts `text`, or 0.
std::size_t character_length(std::string_view text) {
  const auto byte = [&](std::size_t i) { return i < text.size() ? static_cast<unsigned char>(text[i]) : 0U; };
  const unsigned lead = byte(0);
  if (lead < 0x80) return lead >= 0x20 && lead != 0x7f ? 1 : 0;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const std::size_t length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  const unsigned low = lead == 0xc2 || lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
  const unsigned high = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
  if (byte(1) < low || byte(1) > high) return 0;
  for (std::size_t i = 2; i < length; ++i) {
    if ((byte(i) & 0xc0) != 0x80) return 0;
  }
  return length;
}

}  // namespace

std::string_view trim(std::string_view text) {
  constexpr std::string_view kBlanks = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(kBlanks), text.size()));
  return text.substr(0, text.find_last_not_of(kBlanks) + 1);
}

std::vector<std::string_view> split(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> pieces;
  while (true) {
    const std::size_t end = text.find_first_of(separators);
    pieces.push_back(trim(text.substr(0, end)));
    if (end == std::string_view::npos) return pieces;
    text.remove_prefix(end + 1);
  }
}

std::vector<std::string> split_choices(std::string_view text) {
  std::vector<std::string> choices;
  for (const std::string_view piece : split(text, ",")) {
    const bool is_option = piece.find('=') < piece.find(':');
    if (is_option && !choices.empty()) {
      choices.back().append(":").append(piece);
    } else {
      choices.emplace_back(piece);
    }
  }
  return choices;
}

bool same_name(std::string_view a, std::string_view b) { return folded(a) == folded(b); }

std::string printable(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const std::size_t length = character_length(text);
    result += length > 0 ? std::string(text.substr(0, length))
                         : fmt::format("\\x{:02x}", static_cast<unsigned char>(text.front()));
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return result;
}

std::string quote(std::string_view text) {
  return fmt::format("\"{}{}\"", printable(text.substr(0, kLongestQuote)), text.size() > kLongestQuote ? "..." : "");
}

std::string unknown_name(std::string_view kind, std::string_view given, const std::vector<std::string>& choices) {
  std::string message = fmt::format("unknown {} {}", kind, quote(given));
  if (choices.empty()) return message;
  const std::string typed = folded(given.substr(0, kLongestQuote));
  const auto distance = [&](const std::string& choice) { return unlikeness(typed, folded(choice)); };
  const std::string& nearest = *std::ranges::min_element(choices, {}, distance);
  const bool is_near =
      distance(nearest) <= std::max<std::size_t>(2, typed.size() / 3) && distance(nearest) < typed.size();
  if (is_near || choices.size() > 40) message += fmt::format("; did you mean {}?", quote(nearest));
  if (choices.size() <= (is_near ? 8U : 40U)) {
    message += fmt::format("{} {}", is_near ? " The choices are" : "; the choices are", fmt::join(choices, ", "));
  }
  return message;
}

}  // namespace pagelab
