#include "lab/analysis/access_time.h"

#include "lab/scenario/parts.h"

namespace pagelab {

AccessCosts AccessCosts::of(const Scenario& scenario) {
  const HardwareConfig& machine = scenario.hardware;
  const Duration hit = machine.tlb.latency + machine.memory.latency;
  const Duration second_level = machine.tlb.second.entries > 0 ? machine.tlb.second_latency : Duration{};
  const Duration refill = machine.tlb.refill == DoneBy::software ? machine.tlb.refill_cost : Duration{};
  const Duration walk =
      refill + machine.page_table.level_latency * static_cast<std::int64_t>(machine.page_table.levels);
  return {nanoseconds(hit), nanoseconds(hit + second_level + walk), nanoseconds(nominal_fault_time(scenario))};
}

/// It solves (1 - p) × access + p × fault = 1.1 × access for p.
std::optional<double> tolerable_fault_rate(double access_ns, double fault_ns) {
  constexpr double kSlowdown = 0.1;
  if (access_ns <= 0 || fault_ns <= (1 + kSlowdown) * access_ns) return std::nullopt;
  return kSlowdown * access_ns / (fault_ns - access_ns);
}

}  // namespace pagelab
