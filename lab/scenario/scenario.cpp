#include "lab/scenario/scenario.h"

#include <fmt/format.h>

#include <filesystem>
#include <nlohmann/json.hpp>

#include "lab/scenario/keys.h"

namespace pagelab {
namespace {

template <class Owner>
Json keys_to_json(const std::vector<Key<Owner>>& keys, const Owner& owner, const Scenario& scenario) {
  Json json = Json::object();
  for (const Key<Owner>& key : keys) {
    Json value = key.get(owner);
    if (value.is_null() || (key.lacks && !key.lacks(owner, scenario).empty())) continue;
    dotted_field(json, key.name) = std::move(value);
  }
  return json;
}

/// JSON's scalars are TOML's too, but for DEL, which TOML wants escaped.
std::string toml_lines(const Json& table) {
  std::string text;
  for (const auto& [key, value] : table.items()) {
    if (value.is_structured()) continue;
    text += key + " = ";
    for (const char c : json_text(value)) text += c == 0x7f ? "\\u007f" : std::string(1, c);
    text += '\n';
  }
  return text;
}

}  // namespace

Json to_json(const Scenario& scenario) {
  Json json{{"version", 1}, {"preset", scenario.preset}};
  json.update(keys_to_json(scenario_keys(), scenario, scenario));
  for (ProcessSpec process : scenario.processes) {
    std::error_code ignored;
    if (std::filesystem::is_regular_file(process.trace, ignored))
      process.trace = std::filesystem::absolute(process.trace);
    json["process"].push_back(keys_to_json(process_keys(), process, scenario));
  }
  return json;
}

std::string to_toml(const Json& scenario) {
  std::string text = toml_lines(scenario);
  for (const auto& [name, value] : scenario.items()) {
    if (value.is_object()) text += fmt::format("\n[{}]\n{}", name, toml_lines(value));
    if (!value.is_array()) continue;
    for (const Json& table : value) text += fmt::format("\n[[{}]]\n{}", name, toml_lines(table));
  }
  return text;
}

bool is_size_key(const std::string& key) {
  const auto is_it = [&](std::string_view prefix) {
    return [&key, prefix](const auto& known) {
      return known.values.starts_with("size") && std::string(prefix) + known.name == key;
    };
  };
  return std::ranges::any_of(scenario_keys(), is_it("")) || std::ranges::any_of(process_keys(), is_it("process."));
}

Json value_of(const Scenario& scenario, const std::string& key) {
  if (key == "preset") return scenario.preset;
  for (const auto& known : scenario_keys()) {
    if (known.name == key) return known.get(scenario);
  }
  for (const auto& known : process_keys()) {
    if ("process." + known.name == key && !scenario.processes.empty()) return known.get(scenario.processes.front());
  }
  return {};
}

}  // namespace pagelab
