#include "workloads/traces/formats/list_doubts.h"

#include <fmt/format.h>
#include <algorithm>
#include <span>

#include "base/names.h"
#include "workloads/traces/text/notation.h"

namespace pagelab {
namespace {

constexpr std::size_t kMostParameterLines = 3;
constexpr std::size_t kMostParameters = 8;  // on one line

std::size_t width_of(const Sample::Line* row) { return row->tokens.size(); }

/// How many of the first rows could hold parameters. At least one row is left for the list.
std::size_t most_parameter_rows(const Sample& sample) {
  const auto& rows = sample.rows();
  std::size_t count = 0;
  while (count < kMostParameterLines && count + 1 < rows.size() && rows[count]->label == 0 &&
         width_of(rows[count]) <= kMostParameters)
    ++count;
  return count;
}

std::size_t line_number(const Sample& sample, const Sample::Line* row) { return row - sample.lines().data() + 1; }

std::string parameters_doubt(const Sample& sample, const Sample::Line* last) {
  return fmt::format(
      "line {0}, {1}, was read as references, but may hold parameters; to skip it add --format pages:skip={0}, and to "
      "keep it pages:skip={2}",
      line_number(sample, last), quote(last->text), sample.body());
}

}  // namespace

/// The lines of a list have about one width, except that the last may be short. So parameters show as short lines
/// before a longer one, or as a line unlike all that follow.
std::optional<std::string> doubt_of_parameters(const Sample& sample) {
  const std::span rows(sample.rows());
  const Sample::Line* last = nullptr;
  std::size_t largest_step = 0;
  for (std::size_t count = 1; count <= most_parameter_rows(sample); ++count) {
    const std::size_t before = width_of(rows[count - 1]);
    const std::size_t after = width_of(rows[count]);
    const bool rest_is_even =
        rows.size() - count >= 3 &&
        std::ranges::all_of(rows.subspan(count), [&](const Sample::Line* row) { return width_of(row) == after; });
    const std::size_t step = after > before ? after - before : rest_is_even ? before - after : 0;
    if (step <= largest_step) continue;
    largest_step = step;
    last = rows[count - 1];
  }
  return last != nullptr ? std::optional(parameters_doubt(sample, last)) : std::nullopt;
}

std::vector<AnnouncedLength> announced_lengths(const Sample& sample) {
  constexpr std::uint64_t kShortestList = 5;  // a smaller number fits by chance too often
  std::vector<AnnouncedLength> lengths;
  std::uint64_t items = 0;
  std::vector<std::uint64_t> numbers;
  for (const Sample::Line* row : std::span(sample.rows()).first(most_parameter_rows(sample))) {
    items += width_of(row);
    for (const std::string_view token : row->tokens) numbers.push_back(parse_number(token, 10).value_or(0));
    for (const std::uint64_t length : numbers) {
      if (length >= kShortestList) lengths.push_back({items + length, parameters_doubt(sample, row)});
    }
  }
  return lengths;
}

/// Such a string stands alone on its line in a text of very few items, none of which comes again.
std::optional<std::string> doubt_of_joined_digits(const Sample& sample) {
  constexpr std::size_t kFewItems = 8;
  Fields items;
  for (const Sample::Line* row : sample.rows()) items.insert(items.end(), row->tokens.begin(), row->tokens.end());
  if (items.size() > kFewItems || !std::ranges::all_of(items, is_decimal)) return std::nullopt;
  const std::size_t fewest_digits = items.size() == 1 ? 3 : 6;
  for (const Sample::Line* row : sample.rows()) {
    const std::string_view item = row->tokens.front();
    if (width_of(row) > 1 || item.size() < fewest_digits || std::ranges::count(items, item) > 1) continue;
    return fmt::format(
        "{} was read as one number; if each digit is a page, put spaces between them, or add --format "
        "pages:joined=true",
        quote(item));
  }
  return std::nullopt;
}

std::optional<std::string> doubt_of_short_table(const Sample& sample) {
  const std::size_t width = sample.usual_width();
  const auto fits = [&](const Sample::Line* row) { return width_of(row) == width; };
  if (width < 2 || width > 3 || sample.rows().size() < 3 || !std::ranges::all_of(sample.rows(), fits))
    return std::nullopt;
  return fmt::format("every field was read as a reference; if this is a table, say what its columns hold, as in {}",
                     table_options(sample));
}

std::optional<std::string> doubt_of_pairs(const Sample& sample) {
  const auto has_only_pairs = [](const Sample::Line* row) {
    const auto brackets = static_cast<std::size_t>(std::ranges::count(row->text, '('));
    return width_of(row) == 2 * brackets;
  };
  if (sample.rows().empty() || width_of(sample.rows().front()) < 4) return std::nullopt;
  if (!std::ranges::all_of(sample.rows(), has_only_pairs)) return std::nullopt;
  return "both numbers of each pair were read as references; if a pair is a process and a page, put each on a line of "
         "its own without brackets, and add --format csv:process=1:page=2";
}

std::string table_options(const Sample& sample) {
  const Sample::Line* const first = sample.rows().front();
  const std::string skip =
      width_of(first) == sample.usual_width() ? "" : fmt::format(":skip={}", line_number(sample, first));
  if (are_hexadecimal(sample.column(0)) && !are_hexadecimal(sample.column(1)))
    return fmt::format("--format csv:address=1:size=2{0} or --format csv:address=1:process=2{0}", skip);
  const bool are_addresses = sample.expects_addresses() || are_hexadecimal(sample.column(1));
  return fmt::format("--format csv:process=1:{0}=2{1}, or without processes --format csv:{0}=2{1}",
                     are_addresses ? "address" : "page", skip);
}

}  // namespace pagelab
