#include "workloads/traces/text/sample.h"

#include <fmt/format.h>
#include <algorithm>
#include <map>

#include "base/names.h"
#include "workloads/traces/text/vocabulary.h"

namespace pagelab {
namespace {

constexpr std::size_t kLongestTitle = 10;  // in lines that are not blank or comments

/// A word of prose or of a header, rather than a number, an operation or a short page name.
bool is_prose(std::string_view token) {
  const std::string_view start = token.substr(0, 3);
  const bool is_word = start.size() == 3 && std::ranges::all_of(start, is_letter) && !parse_number(start, 16);
  const bool is_plain_word = token.size() >= 3 && std::ranges::all_of(token, is_letter) && !parse_number(token, 16);
  return (is_word || is_plain_word || role_of(token)) && !parse_operation(token);
}

bool starts_as_number(std::string_view token) { return is_digit(token.front()); }

bool is_rule(const Sample::Line* line) {
  return line->text.size() >= 3 && line->text.find_first_not_of("-=_*+| ") == std::string_view::npos;
}

bool is_lone_header(const Sample::Line* line) { return line->tokens.size() == 1 && role_of(line->tokens.front()); }

bool reads_as_title(const Sample::Line& line) {
  if (is_rule(&line)) return true;
  const auto words = std::ranges::count_if(line.tokens, is_prose);
  const auto numbers = std::ranges::count_if(line.tokens, starts_as_number);
  return words > numbers || (words > 0 && numbers <= 2 && !starts_as_number(line.tokens.front()));
}

/// The length of a label in front of a list, as in `Reference string: 7 0 1` and `refs = [7, 0, 1]`; or 0.
std::size_t label_length(const Sample::Line& line) {
  const std::size_t length = line.text.find_first_of(":=") + 1;
  if (length == 0 || line.tokens.empty() || !is_letter(line.tokens.front().front())) return 0;
  const char* const rest = line.text.data() + length;
  if (characters::kind(*rest) <= characters::kWord && rest[-1] == ':' && !is_digit(*rest)) return 0;  // `a:w`
  if (rest[-1] == ':' && length > 1 && parse_number(trim(line.text.substr(0, length - 1)), 16)) return 0;
  Fields items;
  split_line(rest, ' ', items);
  // The spaces count as part of the label, since they may stand for the later bytes of a wide colon.
  return items.size() >= 3 && std::ranges::none_of(items, is_prose) ? line.text.find_first_not_of(' ', length) : 0;
}

bool is_valid_utf8(std::string_view text) {
  std::string letters(text);
  std::ranges::replace_if(
      letters, [](char c) { return (c & 0x80) == 0; }, 'a');
  return std::ranges::all_of(letters, [](char c) { return c == 'a'; }) || printable(letters) == letters;
}

std::size_t count_numbers(std::string_view text) {
  std::size_t count = 0;
  for (std::size_t i = 0; i < text.size(); ++i)
    count += is_digit(text[i]) && (i == 0 || !is_digit(text[i - 1])) ? 1 : 0;
  return count;
}

}  // namespace

bool Sample::Line::is_delimited() const {
  if (tokens.empty()) return false;
  const char* after = tokens.front().data() + tokens.front().size();
  while (*after == ' ' || *after == '"') ++after;
  return *after != '\t' && kDelimiters.find(*after) != std::string_view::npos;
}

Sample::Sample(std::string_view head, bool is_text, std::string_view file_name) : bytes_(head), file_name_(file_name) {
  if (!is_text) return;
  if (head.size() == kSize) {
    const std::size_t whole = head.rfind('\n') + 1;
    const std::size_t end = whole > kSize / 2 ? whole : std::max(whole, head.find_last_of(kSeparators) + 1);
    if (end > 0) bytes_.resize(end);
  }
  if (!bytes_.ends_with('\n')) bytes_ += '\n';
  blank_typography(bytes_.data(), bytes_.data() + bytes_.size());
  join_quoted_lines(bytes_.data(), bytes_.data() + bytes_.size(), kDelimiters);
  for (const char* at = bytes_.data(); at != bytes_.data() + bytes_.size();) {
    Line& line = lines_.emplace_back();
    const char* const next = split_line(at, ' ', line.tokens);
    line.text = {at, next - 1};
    at = next;
  }
  skip_lines(title_length());
}

void Sample::skip_lines(std::size_t count) {
  body_ = std::min(count, lines_.size());
  while (body_ < lines_.size() && lines_[body_].tokens.empty()) ++body_;
  if (body_ < lines_.size()) drop_label(lines_[body_]);
  rows_.clear();
  for (std::size_t i = body_; i < lines_.size(); ++i) {
    if (!lines_[i].tokens.empty()) rows_.push_back(&lines_[i]);
  }
}

void Sample::drop_label(Line& line) {
  line.label = label_length(line);
  split_line(line.text.data() + line.label, ' ', line.tokens);
}

/// Leading lines of words are a title if the lines after them are unlike them. A header ends it in any case.
std::size_t Sample::title_length() const {
  std::vector<const Line*> filled;
  for (const Line& line : lines_) {
    if (!line.tokens.empty()) filled.push_back(&line);
  }
  const auto is_title = [](const Line* line) { return reads_as_title(*line) && label_length(*line) == 0; };
  const auto data = std::ranges::find_if_not(filled, is_title);
  const auto length = static_cast<std::size_t>(data - filled.begin());
  if (length == 0) return 0;
  const auto near_end = filled.begin() + static_cast<std::ptrdiff_t>(std::min(length, kLongestTitle));
  const auto header = std::find_if(filled.begin(), near_end, is_lone_header);
  if (header == filled.begin() || (header != near_end && data != filled.end())) {
    return *(std::find_if_not(header + 1, filled.end(), is_rule) - 1) - lines_.data() + 1;
  }
  const auto rest = std::span(data, filled.end()).first(std::min<std::size_t>(filled.size() - length, 100));
  return length <= kLongestTitle && !rest.empty() && !mostly(rest, is_title) ? *data - lines_.data() : 0;
}

const Sample::Line* Sample::title() const {
  for (std::size_t i = body_; i-- > 0;) {
    if (!lines_[i].tokens.empty()) return &lines_[i];
  }
  return nullptr;
}

bool Sample::is_utf8() const { return is_valid_utf8(bytes_); }

bool Sample::title_may_hide_pages() const {
  return std::ranges::any_of(std::span(lines_).first(body_), [](const Line& line) {
    return !line.tokens.empty() && !is_valid_utf8(line.text) && count_numbers(line.text) >= 4;
  });
}

std::optional<Role> Sample::role_at(std::size_t index) const {
  const Line* header = title();
  const bool fits = header != nullptr && index < header->tokens.size() && header->tokens.size() == usual_width();
  return fits ? role_of(header->tokens[index]) : std::nullopt;
}

std::size_t Sample::usual_width() const {
  std::map<std::size_t, std::size_t> counts{{0, 0}};
  for (const Line* row : rows_) ++counts[row->tokens.size()];
  if (!rows_.empty()) ++counts[rows_.front()->tokens.size()];  // the first row settles a tie
  return std::ranges::max_element(counts, {}, [](const auto& entry) { return entry.second; })->first;
}

Fields Sample::column(std::size_t index) const {
  Fields tokens;
  for (const Line* row : rows_) {
    if (index < row->tokens.size()) tokens.push_back(row->tokens[index]);
  }
  return tokens;
}

TextStart Sample::start_of(std::size_t line) const {
  const std::size_t offset = line < lines_.size() ? lines_[line].text.data() - bytes_.data() : bytes_.size();
  const auto joined_lines = static_cast<std::size_t>(std::ranges::count(bytes().substr(0, offset), '\r'));
  return {offset, line + joined_lines + 1};
}

std::string Sample::skipped_note(std::size_t line, std::string_view format) const {
  const auto first = std::ranges::find_if(lines_, [](const Line& each) { return !each.tokens.empty(); });
  if (first - lines_.begin() >= static_cast<std::ptrdiff_t>(line)) return "";
  return fmt::format("; read from line {}, after the title {} (else --format {}:skip=N)", line + 1, quote(first->text),
                     format);
}

}  // namespace pagelab
