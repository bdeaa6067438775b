#include "os/policy/allocation/allocator.h"

#include <array>

#include "base/names.h"
#include "os/policy/allocation/pff.h"

namespace pagelab {

std::unique_ptr<Allocator> make_fixed_allocator(const AllocatorSetup& setup);
std::unique_ptr<Allocator> make_equal_allocator(const AllocatorSetup& setup);
std::unique_ptr<Allocator> make_proportional_allocator(const AllocatorSetup& setup);
std::unique_ptr<Allocator> make_working_set_allocator(const AllocatorSetup& setup);

std::span<const AllocatorKind> allocator_kinds() {
  using Made = std::unique_ptr<Allocator>;
  static constexpr std::array<AllocatorKind, 7> kKinds{{
      {"global", "Any frame can be the victim", [](const AllocatorSetup&) { return std::make_unique<Allocator>(); }},
      {"fixed", "Each process keeps to its own `frames`", make_fixed_allocator},
      {"equal", "The same quota for each resident process", make_equal_allocator},
      {"local", "Another name for equal", make_equal_allocator},
      {"proportional", "Quotas in proportion to the processes' sizes", make_proportional_allocator},
      {"pff", "Quotas follow the fault rate; upper= and lower= are faults a second of a process's own time",
       [](const AllocatorSetup& setup) -> Made { return std::make_unique<PffAllocator>(setup); }},
      {"working-set", "A process holds its working set; window= is references or a duration, or ticks= counts ticks",
       make_working_set_allocator},
  }};
  return kKinds;
}

std::unique_ptr<Allocator> make_allocator(std::string_view spec, Quotas& quotas, const HardwareConfig& hardware) {
  Options options(spec);
  const auto kinds = allocator_kinds();
  auto allocator = find_named(kinds, "allocation", options.name()).make({quotas, options, hardware});
  options.reject_unknown();
  return allocator;
}

}  // namespace pagelab
