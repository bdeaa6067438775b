#include "lab/study/statistics.h"

#include <array>
#include <cmath>
#include <nlohmann/json.hpp>

namespace pagelab {
namespace {

/// The 97.5th percentile of Student's t: a table, and beyond it the Cornish-Fisher expansion, good to 0.001.
double student_t(std::size_t freedom) {
  constexpr std::array kTable{12.7062, 4.3027, 3.1824, 2.7764, 2.5706, 2.4469, 2.3646, 2.3060, 2.2622, 2.2281};
  if (freedom <= kTable.size()) return kTable[freedom - 1];
  const auto n = static_cast<double>(freedom);
  return 1.959964 + (2.372272 + (2.822499 + 2.555850 / n) / n) / n;
}

/// Taken about the first value, so that equal values have exactly that mean.
double average(std::span<const double> values) {
  double sum = 0;
  for (const double value : values) sum += value - values.front();
  return values.front() + sum / static_cast<double>(values.size());
}

double half_width(std::span<const double> values) {
  const double mean = average(values);
  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  const auto n = static_cast<double>(values.size());
  return student_t(values.size() - 1) * std::sqrt(squares / (n - 1) / n);
}

/// A run that an older release stored lacks the newer fields. Those are left out, since their mean is unknown.
Json for_each_leaf(std::span<const Json> samples, double (*statistic)(std::span<const double>)) {
  const Json first = samples.front().flatten();
  Json leaves = Json::object();
  for (const auto& leaf : first.items()) {
    const Json::json_pointer pointer(leaf.key());
    std::vector<double> values;
    for (const Json& sample : samples) {
      if (sample.contains(pointer)) values.push_back(sample[pointer].get<double>());
    }
    if (values.size() == samples.size()) leaves[leaf.key()] = statistic(values);
  }
  return leaves.unflatten();
}

}  // namespace

Json mean_of(std::span<const Json> samples) { return for_each_leaf(samples, average); }

Json confidence_of(std::span<const Json> samples) { return for_each_leaf(samples, half_width); }

}  // namespace pagelab
