// Names as people type them, and their words in messages.
#pragma once

#include <pagelab/error.h>

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

namespace pagelab {

std::string_view trim(std::string_view text);

/// The trimmed pieces between any of `separators`. There is always at least one.
std::vector<std::string_view> split(std::string_view text, std::string_view separators);

/// Splits `fifo,pff:lower=1,upper=9,lru` at the commas that do not lead to an option.
std::vector<std::string> split_choices(std::string_view text);

/// Where the name ends in a choice such as `aging:bits=8`, and its options begin.
inline std::size_t end_of_name(std::string_view choice) { return std::min(choice.find_first_of(":,"), choice.size()); }

/// Compares without regard to case, `-` and `_`.
bool same_name(std::string_view a, std::string_view b);

/// A user's text with control characters and broken UTF-8 escaped, safe for a terminal.
std::string printable(std::string_view text);

/// A user's text for a message: printable, in quotes, and cut short if it is long.
std::string quote(std::string_view text);

/// `unknown policy "clok"; did you mean "clock"?`, with the choices when they are few or none is near.
std::string unknown_name(std::string_view kind, std::string_view given, const std::vector<std::string>& choices);

/// The row of `table` whose `name` is `given`. Throws InputError with the nearest name if there is none.
template <class Table>
const auto& find_named(const Table& table, std::string_view kind, std::string_view given) {
  for (const auto& row : table) {
    if (same_name(row.name, given)) return row;
  }
  std::vector<std::string> names;
  names.reserve(std::size(table));
  for (const auto& row : table) names.emplace_back(row.name);
  throw InputError(unknown_name(kind, given, names));
}

}  // namespace pagelab
