// What a report shows, apart from how a browser draws it. Every text is plain text, of any length.
#pragma once

#include <nlohmann/json.hpp>
#include <optional>
#include <string>
#include <vector>
#include "lab/json.h"

namespace pagelab::cli {

enum class Measure { count, real, share, nanoseconds, bytes, name };
NLOHMANN_JSON_SERIALIZE_ENUM(Measure, {{Measure::count, "count"},
                                       {Measure::real, "real"},
                                       {Measure::share, "share"},
                                       {Measure::nanoseconds, "ns"},
                                       {Measure::bytes, "bytes"},
                                       {Measure::name, "name"}})

/// One chart. For lines, the page picks logarithmic scales where ranges are wide.
struct Plot {
  enum class Kind {
    lines,
    bars,    ///< x is a name; several series stand side by side
    shares,  ///< x is a name; the series are stacked, and make a whole
    stack,   ///< x is a column; the series are stacked
    lanes,   ///< x is a column; in each row, the series are stacked and make a whole
    map      ///< x is a column; one series, shown as shades
  };
  struct Scale {
    std::string title;
    Measure measure = Measure::count;
    std::vector<std::string> names;  ///< with Measure::name, values are indices of these
  };
  struct Point {
    double x;
    std::optional<double> y;     ///< none where the run failed
    std::optional<double> ci95;  ///< half the width of the confidence interval
    std::optional<std::size_t> row;
  };
  struct Series {
    std::string name;
    std::vector<Point> points;
    bool is_yardstick = false;  ///< what the others are measured against, such as OPT; it is drawn in neutral ink
  };
  /// A labelled line across the chart.
  struct Mark {
    std::string axis;  ///< `x` or `y`
    double value;
    std::string label;
  };

  std::string id;
  Kind kind = Kind::lines;
  std::string title;
  std::string caption;
  Scale x;
  Scale y;
  std::vector<Series> series;
  std::vector<Mark> marks;
  std::vector<double> edges;  ///< of the columns, unless they are names
  Scale rows;
};

struct Listing {
  std::string title;
  std::vector<std::string> columns;  ///< may be none
  std::vector<std::vector<std::string>> rows;
};

struct Report {
  std::string command;
  std::string finding;
  std::string setting;                                     ///< a line on the machine or the trace
  std::vector<std::pair<std::string, std::string>> facts;  ///< labels and figures
  std::vector<std::string> notes;
  Json steps = Json::array();  ///< as in a result of `replay`, each with a `label`
  Json paths = Json::array();  ///< the ways of addresses, for paths.js to draw
  std::vector<Plot> plots;
  std::vector<Listing> listings;
  std::string scenario;
};

/// Each takes the command's result.
Report run_report(const Json& result);
Report fit_report(const Json& result);
Report inspect_report(const Json& result);

/// `points` is how many the whole study has; the result of a shard has fewer.
Report study_report(const Json& result, std::size_t points);

/// `yardstick` holds rows for OPT and `steps` tables for some rows; either may be empty.
Report replay_report(const Json& result, const Json& yardstick, const Json& steps);

/// One HTML file that needs no other.
std::string report_page(const Report& report);

}  // namespace pagelab::cli
