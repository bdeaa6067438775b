#include "cli/output/study_words.h"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

namespace pagelab::cli {

std::vector<std::string> row_keys(const Json& result) {
  std::vector<std::string> keys;
  for (const auto& axis : result["vary"].items()) keys.push_back(axis.key());
  if (result["command"] == "thrash") keys.emplace_back("processes");
  return keys;
}

std::string value_text(const Json& value) { return value.is_string() ? value.get<std::string>() : value.dump(); }

std::string settings_text(const Json& row, const std::vector<std::string>& keys) {
  std::vector<std::string> parts;
  parts.reserve(keys.size());
  for (const std::string& key : keys) parts.push_back(key + " = " + value_text(row[key]));
  return fmt::format("{}", fmt::join(parts, ", "));
}

std::string values_text(const Json& row, const std::vector<std::string>& keys) {
  std::vector<std::string> parts;
  parts.reserve(keys.size());
  for (const std::string& key : keys) parts.push_back(value_text(row[key]));
  return fmt::format("{}", fmt::join(parts, ", "));
}

std::string curve_name(const Json& curve) {
  std::vector<std::string> values;
  for (const Json& value : curve["values"]) values.push_back(value_text(value));
  return fmt::format("{}", fmt::join(values, ", "));
}

bool is_on_curve(const Json& row, const Json& curve) {
  const auto values = curve["values"].items();
  return std::all_of(values.begin(), values.end(), [&](const auto& item) { return row[item.key()] == item.value(); });
}

std::vector<const Json*> rows_of_curve(const Json& result, const Json& curve) {
  std::vector<const Json*> rows;
  for (const Json& row : result["rows"]) {
    if (is_on_curve(row, curve)) rows.push_back(&row);
  }
  return rows;
}

}  // namespace pagelab::cli
