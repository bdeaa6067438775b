#include "cli/text/csv.h"

#include <fmt/format.h>
#include <map>
#include <nlohmann/json.hpp>
#include <vector>

#include "base/names.h"

namespace pagelab::cli {
namespace {

std::string csv_text(std::string_view raw) {
  std::string text = printable(raw);
  const std::size_t first = text.find_first_not_of(' ');
  if (first != std::string::npos && std::string_view("=+-@").find(text[first]) != std::string::npos)
    text.insert(0, "'");
  if (text.find_first_of(",;\"") == std::string::npos) return text;
  std::string quoted = "\"";
  for (const char letter : text) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

class Sheet {
 public:
  void add_row(const nlohmann::ordered_json& row) {
    rows_.emplace_back();
    for (const auto& item : row.items()) add_cells(item.key(), item.value());
  }

  std::string text() {
    std::string lines = fmt::format("{}\n", fmt::join(header_, ","));
    for (std::vector<std::string>& row : rows_) {
      row.resize(header_.size());
      lines += fmt::format("{}\n", fmt::join(row, ","));
    }
    return lines;
  }

 private:
  void add_cells(const std::string& name, const nlohmann::ordered_json& value) {
    if (value.is_structured()) {
      for (const auto& item : value.items()) add_cells(name + "." + item.key(), item.value());
      return;
    }
    const auto [column, is_new] = columns_.try_emplace(name, header_.size());
    if (is_new) header_.push_back(csv_text(name));
    rows_.back().resize(header_.size());
    if (value.is_null()) return;
    rows_.back()[column->second] = value.is_string() ? csv_text(value.get<std::string>()) : value.dump();
  }

  std::map<std::string, std::size_t> columns_;
  std::vector<std::string> header_;
  std::vector<std::vector<std::string>> rows_;
};

}  // namespace

std::string csv(const nlohmann::ordered_json& rows) {
  Sheet sheet;
  for (const nlohmann::ordered_json& row : rows) sheet.add_row(row);
  return sheet.text();
}

}  // namespace pagelab::cli
