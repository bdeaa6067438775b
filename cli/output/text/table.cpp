#include "cli/output/text/table.h"

#include <algorithm>
#include <bit>
#include <span>

#include "base/errors.h"
#include "base/names.h"

namespace pagelab::cli {
namespace {

struct CodeRange {
  char32_t first;
  char32_t last;
};

// The main blocks of each kind. The C library's wcwidth() would make the output depend on the locale.
constexpr CodeRange kZeroWidth[] = {{0x300, 0x36f}, {0x200b, 0x200f}, {0x20d0, 0x20ff}, {0xfe00, 0xfe0f}};
constexpr CodeRange kDoubleWidth[] = {{0x1100, 0x115f}, {0x2e80, 0xa4cf},   {0xac00, 0xd7a3},
                                      {0xf900, 0xfaff}, {0xfe30, 0xfe6f},   {0xff00, 0xff60},
                                      {0xffe0, 0xffe6}, {0x1f300, 0x1faff}, {0x20000, 0x3fffd}};

bool within(std::span<const CodeRange> ranges, char32_t code) {
  return std::ranges::any_of(ranges, [&](CodeRange range) { return range.first <= code && code <= range.last; });
}

}  // namespace

std::size_t display_width(std::string_view text) {
  std::size_t width = 0;
  while (!text.empty()) {
    const auto lead = static_cast<unsigned char>(text.front());
    const auto length = std::clamp<std::size_t>(std::countl_one(lead), 1, text.size());
    char32_t code = length == 1 ? lead : lead & (0x7fU >> length);
    for (const char byte : text.substr(1, length - 1)) code = code << 6 | (byte & 0x3f);
    if (!within(kZeroWidth, code)) width += within(kDoubleWidth, code) ? 2 : 1;
    text.remove_prefix(length);
  }
  return width;
}

std::string pad(std::string_view text, std::size_t width, Align align) {
  const std::string spaces(width - std::min(width, display_width(text)), ' ');
  return align == Align::left ? std::string(text) + spaces : spaces + std::string(text);
}

std::string wrapped(const std::string& text) {
  std::string lines = text;
  for (std::size_t start = 0; lines.size() - start > kLineWidth;) {
    std::size_t space = lines.rfind(' ', start + kLineWidth);
    if (space != std::string::npos && lines[space + 1] == '%') space = lines.rfind(' ', space - 1);
    if (space == std::string::npos || space <= start) break;
    lines[space] = '\n';
    start = space + 1;
  }
  return lines + "\n";
}

TextTable::TextTable(std::vector<Column> columns) : columns_(std::move(columns)), widths_(columns_.size()) {
  std::vector<std::string> titles;
  titles.reserve(columns_.size());
  for (const Column& column : columns_) titles.push_back(column.title);
  add(std::move(titles));
}

void TextTable::add(std::vector<std::string> cells) {
  ensure(cells.size() <= columns_.size(), "a row fits its table");
  cells.resize(columns_.size());
  for (std::size_t i = 0; i < cells.size(); ++i) {
    cells[i] = printable(cells[i]);
    widths_[i] = std::max(widths_[i], display_width(cells[i]));
  }
  rows_.push_back(std::move(cells));
}

std::string TextTable::render(std::size_t indent) const {
  const bool has_heading = std::ranges::any_of(columns_, [](const Column& column) { return !column.title.empty(); });
  std::string text;
  for (const std::vector<std::string>& row : std::span(rows_).subspan(has_heading ? 0 : 1)) {
    std::string line(indent, ' ');
    for (std::size_t i = 0; i < row.size(); ++i) line += pad(row[i], widths_[i], columns_[i].align) + "  ";
    line.erase(line.find_last_not_of(' ') + 1);
    text += line + '\n';
  }
  return text;
}

}  // namespace pagelab::cli
