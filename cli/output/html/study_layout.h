#pragma once

#include "cli/output/html/report.h"

namespace pagelab::cli {

/// A study's rows as curves: one key runs along the x axis, and each combination of the others is a curve.
struct StudyLayout {
  struct Spot {
    double x;
    const nlohmann::ordered_json* row;
  };
  struct Curve {
    std::string name;
    std::vector<Spot> spots;
  };

  /// It points into `result`.
  explicit StudyLayout(const nlohmann::ordered_json& result);

  std::vector<std::string> keys;        ///< all that vary
  std::string x_key;                    ///< empty if none does
  std::vector<std::string> curve_keys;  ///< all others
  Plot::Scale x;
  std::vector<Curve> curves;
  std::string remark;  ///< on how to read it; empty or after a space
};

/// A varied value as the user wrote it.
std::string value_text(const nlohmann::ordered_json& value);

/// Of some keys of a row: `os.policy = lru, memory.frames = 8`, and `lru, 8`.
std::string settings_text(const nlohmann::ordered_json& row, const std::vector<std::string>& keys);
std::string values_text(const nlohmann::ordered_json& row, const std::vector<std::string>& keys);

}  // namespace pagelab::cli
