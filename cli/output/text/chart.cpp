#include "cli/output/text/chart.h"

#include <fmt/format.h>
#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "base/names.h"
#include "cli/output/text/table.h"

namespace pagelab::cli {
namespace {

constexpr int kYIntervals = 4;
constexpr std::size_t kMostOwnLabels = 40;

std::string series_symbol(std::size_t index) {
  constexpr std::array kSymbols{"●", "○", "▲", "□", "×", "◆", "+", "▽"};
  if (index < kSymbols.size()) return kSymbols[index];
  return {static_cast<char>('a' + (index - kSymbols.size()) % 26)};
}

/// The least round number that is at least `value`.
double round_up(double value) {
  const double power = std::pow(10.0, std::floor(std::log10(value)));
  for (const double digits : {1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0}) {
    if (digits * power >= value * (1 - 1e-9)) return digits * power;
  }
  return 10 * power;
}

/// Maps the values from `low` to `high` onto the cells from 0 to `last`.
struct Scale {
  double low;
  double high;
  bool logarithmic;
  int last;

  double exact_cell(double value) const {
    if (high <= low) return 0;
    const double part = logarithmic ? std::log(value / low) / std::log(high / low) : (value - low) / (high - low);
    return std::clamp(part, 0.0, 1.0) * last;
  }
  int cell(double value) const { return static_cast<int>(std::lround(exact_cell(value))); }
  double value(int at) const {
    const double part = static_cast<double>(at) / last;
    return logarithmic ? low * std::pow(high / low, part) : low + (high - low) * part;
  }
};

Scale y_scale(const LineChart& chart, double least, double most) {
  const int last = chart.height - 1;
  if (chart.y.logarithmic) {
    const double low = std::floor(std::log10(least));
    const double decades = std::max(1.0, std::ceil(std::log10(chart.y_top.value_or(most)) - low));
    return {std::pow(10.0, low), std::pow(10.0, low + decades), true, last};
  }
  const double step = most > 0 ? round_up(most / kYIntervals) : 1;
  return {0, chart.y_top.value_or(kYIntervals * (most >= kYIntervals ? std::ceil(step) : step)), false, last};
}

class Canvas {
 public:
  Canvas(const LineChart& chart, const std::set<double>& xs, Scale y)
      : chart_(chart),
        xs_(xs),
        x_{*xs.begin(), *xs.rbegin(), chart.x.logarithmic, chart.width - 1},
        y_(y),
        cells_(chart.height, std::vector<std::string>(chart.width, " ")) {
    if (chart.mark) {
      for (auto& row : cells_) row[x_.cell(chart.mark->x)] = "┊";
    }
    for (const LineChart::Series& series : chart.series) join(series.points);
    for (std::size_t i = chart.series.size(); i-- > 0;) {
      for (const auto& point : chart.series[i].points) cells_[y_.cell(point.y)][x_.cell(point.x)] = series_symbol(i);
    }
  }

  std::string text() const {
    const std::vector<std::string> labels = y_labels();
    std::size_t margin = 0;
    for (const std::string& label : labels) margin = std::max(margin, display_width(label) + 2);
    std::string lines = printable(chart_.y.title) + (y_.logarithmic ? " (log scale)\n" : "\n");
    for (int row = y_.last; row >= 0; --row) {
      std::string line = fmt::format("{} {}{}", pad(labels[row], margin, Align::right), labels[row].empty() ? "│" : "┤",
                                     fmt::join(cells_[row], ""));
      lines += line.erase(line.find_last_not_of(' ') + 1) + '\n';
    }
    return lines + x_axis(margin) + legend(margin + 2);
  }

 private:
  void join(const std::vector<LineChart::Point>& points) {
    for (std::size_t i = 1; i < points.size(); ++i) {
      const int from = x_.cell(points[i - 1].x);
      const int to = x_.cell(points[i].x);
      const double start = y_.exact_cell(points[i - 1].y);
      const double rise = y_.exact_cell(points[i].y) - start;
      for (int column = from + 1; column < to; ++column) {
        cells_[std::lround(start + rise * (column - from) / (to - from))][column] = "·";
      }
    }
  }

  std::vector<std::string> y_labels() const {
    std::vector<std::string> labels(chart_.height);
    const int intervals = y_.logarithmic ? static_cast<int>(std::lround(std::log10(y_.high / y_.low))) : kYIntervals;
    for (int i = 0; i <= intervals; ++i) {
      const double value = Scale{y_.low, y_.high, y_.logarithmic, intervals}.value(i);
      labels[y_.cell(value)] = chart_.y.format(value);
    }
    return labels;
  }

  std::set<double> round_xs() const {
    std::set<double> xs;
    const double step = round_up((x_.high - x_.low) / 8);
    const auto nth = [&](int n) {
      return x_.logarithmic ? std::exp2(std::ceil(std::log2(x_.low)) + n) : (std::ceil(x_.low / step) + n) * step;
    };
    for (int n = 0; nth(n) <= x_.high; ++n) xs.insert(nth(n));
    return xs;
  }

  /// Labels stand at the x values of the data if they are few, and else at round values; as many as fit.
  std::string x_axis(std::size_t margin) const {
    std::vector<std::string_view> rule(chart_.width, "─");
    std::string labels;
    const bool is_round = xs_.size() > (chart_.x.has_round_labels ? 1 : kMostOwnLabels);
    for (const double x : is_round ? round_xs() : xs_) {
      const std::string label = chart_.x.format(x);
      const std::size_t centre = margin + 2 + x_.cell(x);
      const std::size_t start = centre - std::min(centre, display_width(label) / 2);
      if (!labels.empty() && start < display_width(labels) + 2) continue;
      labels = pad(labels, start, Align::left).append(label);
      rule[x_.cell(x)] = "┬";
    }
    const std::string title = printable(chart_.x.title) + (x_.logarithmic ? " (log scale)" : "");
    return fmt::format("{:{}} └{}\n{}\n{}\n", "", margin, fmt::join(rule, ""), labels,
                       pad(title, margin + 2 + (chart_.width + display_width(title)) / 2, Align::right));
  }

  /// For a series of which no point shows, the words that say where it is.
  std::string hiding_of(std::size_t index) const {
    const std::vector<LineChart::Point>& points = chart_.series[index].points;
    std::set<std::string> covers;
    for (const LineChart::Point point : points) covers.insert(cells_[y_.cell(point.y)][x_.cell(point.x)]);
    if (points.empty() || covers.contains(series_symbol(index))) return "";
    const auto twin = std::ranges::find(chart_.series, points, &LineChart::Series::points);
    const auto first = static_cast<std::size_t>(twin - chart_.series.begin());
    return first < index ? fmt::format(" (same as {})", series_symbol(first))
                         : fmt::format(" (behind {})", fmt::join(covers, " "));
  }

  std::string legend(std::size_t indent) const {
    std::vector<std::string> entries;
    for (std::size_t i = 0; i < chart_.series.size(); ++i) {
      if (!chart_.series[i].label.empty())
        entries.push_back(series_symbol(i) + " " + printable(chart_.series[i].label) + hiding_of(i));
    }
    if (chart_.mark) entries.push_back("┊ " + printable(chart_.mark->label));
    std::string lines;
    std::string line;
    for (const std::string& entry : entries) {
      if (!line.empty() && display_width(line + entry) + 3 > indent + chart_.width) {
        lines += line + '\n';
        line.clear();
      }
      line += std::string(line.empty() ? indent : 3, ' ') + entry;
    }
    return line.empty() ? lines : lines + line + '\n';
  }

  const LineChart& chart_;
  const std::set<double>& xs_;
  Scale x_;
  Scale y_;
  std::vector<std::vector<std::string>> cells_;  ///< from the bottom row up
};

}  // namespace

std::string short_number(double value) {
  if (std::abs(value) < 10'000) return fmt::format("{:.4g}", value);
  for (const char* prefix : {"k", "M", "G", "T"}) {
    value /= 1000;
    if (std::abs(value) < 999.5) return fmt::format("{:.3g}{}", value, prefix);
  }
  return fmt::format("{:.0f}T", value);
}

std::string render(const LineChart& chart) {
  LineChart drawable = chart;
  std::set<double> xs;
  std::set<double> ys;
  for (LineChart::Series& series : drawable.series) {
    std::erase_if(series.points, [&](LineChart::Point point) {
      return !std::isfinite(point.x + point.y) || (chart.x.logarithmic && point.x <= 0) ||
             (chart.y.logarithmic && point.y <= 0);
    });
    for (const LineChart::Point point : series.points) {
      xs.insert(point.x);
      ys.insert(point.y);
    }
  }
  return xs.empty() ? "" : Canvas(drawable, xs, y_scale(chart, *ys.begin(), *ys.rbegin())).text();
}

std::string bar(double fraction, int width) {
  constexpr std::array kEighths{" ", "▏", "▎", "▍", "▌", "▋", "▊", "▉", "█"};
  const long eighths = fraction > 0 ? std::lround(std::min(fraction, 1.0) * width * 8) : 0;
  std::string text;
  for (long column = 0; column < width; ++column) text += kEighths[std::clamp(eighths - 8 * column, 0L, 8L)];
  return text;
}

}  // namespace pagelab::cli
