#include "cli/output/text/csv.h"

#include <algorithm>
#include <array>
#include <map>
#include <nlohmann/json.hpp>
#include <numeric>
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

/// Scripts count columns. So fields that results have gained since the first release come last, in this order.
constexpr auto kLaterFields = std::to_array<std::string_view>({"suspensions_by",
                                                               "swap_reads",
                                                               "file_reads",
                                                               "swap_writes",
                                                               "file_writes",
                                                               "readahead",
                                                               "readahead_used",
                                                               "cache_hits",
                                                               "cache_misses",
                                                               "forks",
                                                               "child",
                                                               "pressure",
                                                               "peak_frames",
                                                               "file_disk_utilization",
                                                               "prefetches_used_next",
                                                               "quota_range",
                                                               "slowdown",
                                                               "overhead_frames",
                                                               "excess_frames",
                                                               "table_reads",
                                                               "migrations",
                                                               "shootdowns",
                                                               "shootdown_interrupts",
                                                               "huge_faults",
                                                               "huge_splits",
                                                               "huge_extra_pages",
                                                               "huge_extra_pages_used",
                                                               "lock_wait_ns",
                                                               "shootdown_ns",
                                                               "huge_waste_bytes",
                                                               "threads"});

/// 0 for a column of the first release.
std::size_t seniority_of(std::string_view column) {
  const std::vector<std::string_view> words = split(column, ".");
  const auto* const found = std::ranges::find_first_of(kLaterFields, words);
  return found == kLaterFields.end() ? 0 : found - kLaterFields.begin() + 1;
}

class Sheet {
 public:
  void add_row(const Json& row) {
    rows_.emplace_back();
    for (const auto& item : row.items()) add_cells(item.key(), item.value());
  }

  std::string text() {
    std::vector<std::size_t> order(header_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::size_t column) { return seniority_of(header_[column]); });
    const auto line_of = [&](std::vector<std::string>& cells) {
      cells.resize(order.size());
      std::string line;
      for (std::size_t i = 0; i < order.size(); ++i) line += (i == 0 ? "" : ",") + cells[order[i]];
      return line + "\n";
    };
    std::string lines = line_of(header_);
    for (std::vector<std::string>& row : rows_) lines += line_of(row);
    return lines;
  }

 private:
  void add_cells(const std::string& name, const Json& value) {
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

std::string csv(const Json& rows) {
  Sheet sheet;
  for (const Json& row : rows) sheet.add_row(row);
  return sheet.text();
}

}  // namespace pagelab::cli
