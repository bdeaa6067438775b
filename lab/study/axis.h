// The keys that a study varies.
#pragma once

#include <span>

#include "lab/scenario/settings.h"

namespace pagelab {

/// A key and the values that a study gives it.
struct Axis {
  std::string key;
  std::vector<std::string> values;

  /// Reads `KEY=A,B,C`, where a whole-number value may be a range such as `8..64:8`.
  static Axis parse(std::string_view text);
};

/// How many ways there are to take one value from each axis. With no axes there is one.
std::size_t count_combinations(std::span<const Axis> axes);
/// One of those ways, as a setting for each axis. They are numbered so that the last axis varies fastest.
std::vector<Setting> combination_of(std::span<const Axis> axes, std::size_t index);

}  // namespace pagelab
