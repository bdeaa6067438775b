#pragma once

#include "cli/output/html/report.h"
#include "lab/json.h"

namespace pagelab::cli {

/// A study's rows as curves: one key runs along the x axis, and each combination of the others is a curve.
struct StudyLayout {
  struct Spot {
    double x;
    const Json* row;
  };
  struct Curve {
    std::string name;
    std::vector<Spot> spots;
  };

  /// It points into `result`.
  explicit StudyLayout(const Json& result);

  std::vector<std::string> keys;        ///< all that vary
  std::string x_key;                    ///< empty if none does
  std::vector<std::string> curve_keys;  ///< all others
  Plot::Scale x;
  std::vector<Curve> curves;
  std::string remark;  ///< on how to read it; empty or after a space
};

}  // namespace pagelab::cli
