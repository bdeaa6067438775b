#include "os/policy/load_control/controller.h"

#include <array>

#include "base/names.h"

namespace pagelab {

std::unique_ptr<LoadController> make_working_set_controller(const ControllerSetup& setup);
std::unique_ptr<LoadController> make_pff_controller(const ControllerSetup& setup);
std::unique_ptr<LoadController> make_lifetime_controller(const ControllerSetup& setup);
std::unique_ptr<LoadController> make_disk_busy_controller(const ControllerSetup& setup);

std::span<const ControllerKind> controller_kinds() {
  static constexpr std::array<ControllerKind, 5> kKinds{{
      {"none", "Every process stays in memory",
       [](const ControllerSetup&) { return std::unique_ptr<LoadController>(); }},
      {"working-set",
       "The resident working sets must fit; window= or ticks=, unless the allocation measures them; guard= (false)",
       make_working_set_controller},
      {"pff", "Suspends when a process needs frames and none is free; upper=, unless the allocation is pff; guard=",
       make_pff_controller},
      {"lifetime", "Keeps CPU time between faults above ratio= (1) times the paging time; guard= (true)",
       make_lifetime_controller},
      {"disk-busy", "Keeps the paging disk about target= (0.5) busy; guard= (true)", make_disk_busy_controller},
  }};
  return kKinds;
}

std::unique_ptr<LoadController> make_controller(std::string_view spec, const HardwareConfig& hardware,
                                                const Allocator& allocator) {
  Options options(spec);
  const auto kinds = controller_kinds();
  auto controller = find_named(kinds, "load control", options.name()).make({options, hardware, allocator});
  options.reject_unknown();
  return controller;
}

}  // namespace pagelab
