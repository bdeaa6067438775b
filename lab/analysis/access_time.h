// The textbook's formulas for the effective access time.
#pragma once

#include <optional>

#include "lab/scenario/scenario.h"

namespace pagelab {

/// What one reference costs on a machine, by the books: a miss walks every level, and a fault is one read.
struct AccessCosts {
  static AccessCosts of(const Scenario& scenario);

  double without_faults(double hit_ratio) const { return hit_ratio * hit_ns + (1 - hit_ratio) * miss_ns; }
  double with_faults(double hit_ratio, double fault_rate) const {
    return (1 - fault_rate) * without_faults(hit_ratio) + fault_rate * fault_ns;
  }

  double hit_ns;
  double miss_ns;
  double fault_ns;
};

/// The fault rate at which accesses become a tenth slower than with no faults. Nothing if no rate makes them so slow.
std::optional<double> tolerable_fault_rate(double access_ns, double fault_ns);

}  // namespace pagelab
