#include "lab/scenario/parts.h"

#include <nlohmann/json.hpp>

#include "base/names.h"
#include "hw/disk/service_model.h"
#include "os/policy/allocation/pff.h"
#include "os/policy/load_control/controller.h"
#include "os/policy/replacement/policies.h"

namespace pagelab {
namespace {

/// For an allocator that is made only to be asked about itself.
class NoQuotas : public Quotas {
  std::uint64_t frames() const override { return 0; }
  std::uint64_t held(const Process& /*process*/) const override { return 0; }
  void set_quota(Process& /*process*/, std::uint64_t /*quota*/) override {}
  void trim(Process& /*process*/) override {}
  void release(Process& /*process*/, std::span<const Page> /*pages*/) override {}
};

template <class Table>
std::string respelled(const Table& table, std::string_view spec) {
  spec = trim(spec);
  const std::size_t end = end_of_name(spec);
  return std::string(find_named(table, "name", trim(spec.substr(0, end))).name).append(spec.substr(end));
}

}  // namespace

std::string check_prefetcher(std::string_view spec, const Scenario& /*scenario*/) {
  return make_prefetcher(spec) ? respelled(prefetcher_kinds(), spec) : "none";
}

std::string check_allocator(std::string_view spec, const Scenario& scenario) {
  NoQuotas quotas;
  make_allocator(spec, quotas, scenario.hardware);
  return respelled(allocator_kinds(), spec);
}

std::string check_controller(std::string_view spec, const Scenario& scenario) {
  NoQuotas quotas;
  make_controller(spec, scenario.hardware, *make_allocator(scenario.kernel.allocation, quotas, scenario.hardware));
  return respelled(controller_kinds(), spec);
}

Foreknowledge foreknowledge_of(const Scenario& scenario) {
  const KernelConfig& kernel = scenario.kernel;
  NoQuotas quotas;
  const Needs needs = choose_policy(kernel.policy, scenario.hardware.memory.frames).needs;
  const auto prefetcher = make_prefetcher(kernel.prefetch);
  return {.footprints = kernel.prepage != Prepage::none ||
                        make_allocator(kernel.allocation, quotas, scenario.hardware)->needs_footprints(),
          .references = needs.future || needs.profile || (prefetcher && prefetcher->needs_profile()),
          .future = needs.future};
}

std::optional<std::string> estimate_note(const Scenario& scenario, std::size_t processes) {
  const bool has_threads =
      std::ranges::any_of(scenario.processes, [](const auto& spec) { return spec.thread_count() > 1; });
  const bool interleaves = has_threads || (processes > 1 && scenario.kernel.allocation == "global");
  if (!interleaves || !foreknowledge_of(scenario).future) return std::nullopt;
  if (has_threads) return "OPT over several threads is only an estimate: it cannot know how they will interleave.";
  return "Global OPT over several timed processes is only an estimate: it cannot know how they will interleave.";
}

std::optional<std::string> channels_note(const Scenario& scenario) {
  const DiskConfig& disk = scenario.hardware.disk;
  if (disk.model != DiskKind::ssd || disk.channels == 1) return std::nullopt;
  return "Disk utilisation is a mean over the channels of flash. A process waits for one fault at a time, so the disk "
         "can be the bottleneck while most channels are idle: see its share of the access time.";
}

double disk_wait_share(const Json& system) {
  const Json& parts = system["eat_parts_ns"];
  return ratio(parts["disk_queue"].get<double>() + parts["disk_service"].get<double>(), system["eat_ns"].get<double>());
}

Json pff_bounds(const Scenario& scenario) {
  NoQuotas quotas;
  const auto allocator = make_allocator(scenario.kernel.allocation, quotas, scenario.hardware);
  const auto* pff = dynamic_cast<const PffAllocator*>(allocator.get());
  return pff != nullptr ? Json{{"lower", pff->bounds().lower}, {"upper", pff->bounds().upper}} : Json();
}

Duration nominal_fault_time(const Scenario& scenario) {
  return nominal_read_time(scenario.hardware) + scenario.kernel.fault_cost;
}

}  // namespace pagelab
