// The rows and curves of a study, as the terminal views and the reports of `thrash`, `sweep` and `fit` all name them.
#pragma once

#include <string>
#include <vector>

#include "lab/json.h"

namespace pagelab::cli {

/// The keys that tell a study's rows apart: those of --vary, and for `thrash` the number of processes.
std::vector<std::string> row_keys(const Json& result);

/// A varied value as the user wrote it.
std::string value_text(const Json& value);

/// Of some keys of a row: `os.policy = lru, memory.frames = 8`, and `lru, 8`.
std::string settings_text(const Json& row, const std::vector<std::string>& keys);
std::string values_text(const Json& row, const std::vector<std::string>& keys);

/// The values that all the rows of a curve have: `lru, 8`. It is empty where nothing is varied.
std::string curve_name(const Json& curve);

bool is_on_curve(const Json& row, const Json& curve);
std::vector<const Json*> rows_of_curve(const Json& result, const Json& curve);

}  // namespace pagelab::cli
