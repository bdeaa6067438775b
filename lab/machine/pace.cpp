#include "lab/machine/pace.h"

#include <cmath>

namespace pagelab {

Pace pace_for(Duration cpu_time, std::span<const Summary> processes, const Scenario& scenario) {
  constexpr double kLeastUserShare = 0.1;  // for a machine whose faults are far dearer than the measured one's
  const auto picoseconds = [](Duration time) { return static_cast<double>(time.count()); };
  double references = 0;
  double instructions = 0;
  double pages = 0;
  for (const Summary& process : processes) {
    references += static_cast<double>(process.references);
    instructions += static_cast<double>(process.instructions);
    pages += static_cast<double>(process.pages);
  }
  const HardwareConfig& hardware = scenario.hardware;
  const KernelConfig& kernel = scenario.kernel;
  const Duration fault =
      kernel.fault_cost + kernel.frame_cost + (kernel.first_touch == FirstTouch::zero ? kernel.copy_cost : Duration{});
  const double whole = picoseconds(cpu_time);
  const double user = std::max(whole - pages * picoseconds(fault) - references * picoseconds(hardware.tlb.latency),
                               kLeastUserShare * whole);
  const double accesses = references * picoseconds(hardware.memory.latency);
  if (user < accesses || instructions == 0) {
    return {Duration{}, Duration(std::max(std::llround(ratio(user, references)), 1LL))};
  }
  return {Duration(std::llround((user - accesses) / instructions)), hardware.memory.latency};
}

}  // namespace pagelab
