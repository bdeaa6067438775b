// Aligned text for a terminal.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace pagelab::cli {

/// The columns that text may fill.
constexpr std::size_t kLineWidth = 100;

enum class Align { left, right };

/// The terminal columns that valid UTF-8 takes: two for an East Asian character, none for a combining mark.
std::size_t display_width(std::string_view text);

/// `text` with spaces to fill `width` columns.
std::string pad(std::string_view text, std::size_t width, Align align);

/// Breaks a sentence into lines of kLineWidth. A `%` stays with its number.
std::string wrapped(const std::string& text);

class TextTable {
 public:
  struct Column {
    std::string title;
    Align align = Align::right;
  };

  /// If no column has a title, the table has no heading.
  explicit TextTable(std::vector<Column> columns);

  /// Cells may hold users' text: control characters are escaped. Missing cells are blank.
  void add(std::vector<std::string> cells);

  /// Whole lines, each after `indent` spaces.
  std::string render(std::size_t indent = 0) const;

 private:
  std::vector<Column> columns_;
  std::vector<std::size_t> widths_;
  std::vector<std::vector<std::string>> rows_;  ///< the titles come first
};

}  // namespace pagelab::cli
