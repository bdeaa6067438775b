// Charts for a terminal. They use no colour: each series has a symbol of its own.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace pagelab::cli {

/// `0.25`, `1500`, `20k`, `1.5M`.
std::string short_number(double value);

struct LineChart {
  struct Point {
    double x = 0;
    double y = 0;

    bool operator==(const Point&) const = default;
  };
  struct Series {
    std::string label;
    std::vector<Point> points;  ///< by rising x
  };
  struct Axis {
    std::string title;  ///< with its unit
    std::function<std::string(double)> format = short_number;
    bool logarithmic = false;       ///< points at or below 0 are then left out
    bool has_round_labels = false;  ///< for x: the values of the data would make poor labels, however few they are
  };
  struct Mark {
    double x = 0;
    std::string label;
  };

  Axis x;
  Axis y;                       ///< starts at 0 unless it is logarithmic
  std::vector<Series> series;   ///< where they overlap, the earlier shows; the legend tells of a hidden one
  std::optional<Mark> mark;     ///< a vertical line, such as a knee
  std::optional<double> y_top;  ///< by default a round number above the highest point
  int width = 64;               ///< of the plot, in characters
  int height = 13;
};

/// Whole lines; none if there is no point.
std::string render(const LineChart& chart);

/// A bar that fills `fraction` of `width` columns, in eighths of a column, and is padded to that width.
std::string bar(double fraction, int width);

}  // namespace pagelab::cli
