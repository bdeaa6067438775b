// Each scenario key is declared once. Parsing, --set, `list keys`, results and the reference page all come from here.
#pragma once

#include <functional>

#include "lab/scenario/scenario.h"

namespace pagelab {

/// A key of `Owner`, which is Scenario or ProcessSpec. Keys are applied in the table's order, so a key may read those
/// above it from the scenario.
template <class Owner>
struct Key {
  std::string name;
  std::string values;  ///< its type, unit and range, in words
  std::string help;
  std::function<void(Owner&, std::string_view, const Scenario&)> set;
  std::function<Json(const Owner&)> get;  ///< null if it has no value, or another key says the same

  /// What it takes for the key to have an effect; empty if it has one.
  std::function<std::string(const Owner&, const Scenario&)> lacks;
};

const std::vector<Key<Scenario>>& scenario_keys();
const std::vector<Key<ProcessSpec>>& process_keys();

/// A key's name as the table spells it, with `process.` before a process's. Throws InputError with the nearest.
std::string canonical_key(std::string_view name);

bool is_size_key(const std::string& key);

/// A key's value in a resolved scenario; for a process's key, the first process's.
Json value_of(const Scenario& scenario, const std::string& key);

}  // namespace pagelab
