#include "cli/output/html/study_layout.h"

#include <fmt/format.h>
#include <pagelab/error.h>

#include <algorithm>
#include <map>

#include "base/errors.h"
#include "base/units.h"
#include "cli/output/html/page_data.h"
#include "cli/output/study_words.h"

namespace pagelab::cli {
namespace {

constexpr std::size_t kMostNamedValues = 40;

/// A key's values, and where each stands on an axis.
struct KeyAxis {
  std::string key;
  Measure measure = Measure::name;
  std::vector<std::string> values;
  std::map<std::string, double> places;
};

double quantity(const std::string& text, Measure measure) {
  if (measure == Measure::nanoseconds) return nanoseconds(parse_duration(text));
  if (measure == Measure::bytes) return static_cast<double>(number(parse_bytes(text)));
  const Json value = Json::parse(text, nullptr, false);
  if (!(measure == Measure::count ? value.is_number_integer() : value.is_number())) throw InputError("not a number");
  return value;
}

bool place_as(KeyAxis& axis, Measure measure) {
  try {
    for (const std::string& value : axis.values) axis.places[value] = quantity(value, measure);
  } catch (const InputError&) {
    return false;
  }
  axis.measure = measure;
  return true;
}

/// Values are quantities if they all are of one kind, and else names. Only the key tells a size from a count like `4k`.
KeyAxis axis_of(const std::string& key, const Json& rows) {
  KeyAxis axis{key};
  for (const Json& row : rows) {
    const std::string value = value_text(row[key]);
    if (axis.places.emplace(value, 0).second) axis.values.push_back(value);
  }
  const bool is_size = key.ends_with("size") || key.ends_with("address_space");
  if (is_size && place_as(axis, Measure::bytes)) return axis;
  for (const Measure measure : {Measure::count, Measure::real, Measure::nanoseconds}) {
    if (place_as(axis, measure)) break;
  }
  return axis;
}

/// Quantities go before names, and then the key with the most values.
KeyAxis best_axis(const std::vector<std::string>& keys, const Json& rows) {
  const auto merit = [](const KeyAxis& axis) {
    return std::pair(axis.measure != Measure::name && axis.values.size() > 1, axis.values.size());
  };
  KeyAxis best;
  for (const std::string& key : keys) {
    KeyAxis axis = axis_of(key, rows);
    if (best.key.empty() || merit(axis) > merit(best)) best = std::move(axis);
  }
  return best;
}

}  // namespace

StudyLayout::StudyLayout(const Json& result) : keys(row_keys(result)) {
  const Json& rows = result["rows"];
  const bool is_thrash = result["command"] == "thrash";

  KeyAxis axis = is_thrash ? axis_of("processes", rows) : best_axis(keys, rows);
  x_key = axis.key;
  x = {is_thrash ? "Processes (degree of multiprogramming)" : x_key, axis.measure};
  if (x_key.empty()) axis.values = {"all seeds"};
  if (axis.measure == Measure::name) {
    axis.places.clear();
    for (const std::size_t i : spread(axis.values.size(), kMostNamedValues)) {
      axis.places[axis.values[i]] = static_cast<double>(x.names.size());
      x.names.push_back(axis.values[i]);
    }
    if (x.names.size() < axis.values.size())
      remark = fmt::format(" Only {} of {} values are shown, evenly picked.", x.names.size(), axis.values.size());
  }

  curve_keys = keys;
  std::erase(curve_keys, x_key);
  if (curve_keys.size() > 1) remark += fmt::format(" Series are named by {}.", fmt::join(curve_keys, ", "));
  std::map<std::string, std::size_t> curve_numbers;
  for (const Json& row : rows) {
    const auto place = x_key.empty() ? axis.places.begin() : axis.places.find(value_text(row[x_key]));
    if (place == axis.places.end()) continue;
    const auto [curve, is_new] = curve_numbers.emplace(settings_text(row, curve_keys), curves.size());
    if (is_new) curves.push_back({curve_keys.size() > 1 ? values_text(row, curve_keys) : curve->first});
    curves[curve->second].spots.push_back({place->second, &row});
  }
}

}  // namespace pagelab::cli
