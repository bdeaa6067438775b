#include <fmt/format.h>

#include <cmath>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <utility>

#include "base/errors.h"
#include "base/names.h"
#include "lab/scenario/effects.h"
#include "lab/scenario/huge_pages.h"
#include "lab/scenario/key_types.h"
#include "lab/scenario/keys.h"
#include "lab/scenario/layers.h"

namespace pagelab {
namespace {

constexpr double kMostPicosecondsForAPage = 60e12;

template <class Owner>
void apply(const std::vector<Key<Owner>>& keys, std::string_view prefix, const Layer& layer, Owner& owner,
           const Scenario& scenario) {
  for (const Key<Owner>& key : keys) {
    const auto given = layer.find(std::string(prefix) + key.name);
    if (given == layer.end()) continue;
    at_place(given->second.place + ": " + given->first, [&] { key.set(owner, given->second.value, scenario); });
  }
}

/// Zeroing, copying and compressing take time in proportion to the bytes of a page.
void scale_to_page_size(Scenario& scenario) {
  const Bytes page = scenario.hardware.memory.page_size.bytes();
  const auto for_a_page = [&](const char* key, Duration cost, Bytes size) {
    const double picoseconds = static_cast<double>(cost.count()) * ratio(number(page), number(size));
    if (picoseconds <= kMostPicosecondsForAPage) return Duration(std::llround(picoseconds));
    throw InputError(fmt::format("{} comes to over a minute for a page of {}; lower it or memory.page_size", key,
                                 format_bytes(page)));
  };
  const StatedCosts& stated = scenario.stated;
  DiskConfig& disk = scenario.hardware.disk;
  const Bytes latency_size = disk.model == DiskKind::zram ? StatedCosts::kUsualSize : page;
  disk.read_latency = for_a_page("disk.read_latency", stated.read_latency, latency_size);
  disk.write_latency = for_a_page("disk.write_latency", stated.write_latency, latency_size);
  scenario.kernel.copy_cost = for_a_page("os.copy_cost", stated.copy_cost, stated.copy_size);
}

/// zram holds only swap, so its place is taken by flash with the usual figures.
void choose_file_disk(Scenario& scenario) {
  HardwareConfig& hardware = scenario.hardware;
  if (scenario.file_device == "paging" && hardware.disk.model != DiskKind::zram) return;
  const bool is_preset = scenario.file_device != "paging" && scenario.file_device != "second";
  const DiskConfig like = is_preset
                              ? resolve_unchecked({.file = {{"disk.preset", scenario.file_device, ""}}}).hardware.disk
                              : hardware.disk;
  hardware.file_disk = like.model == DiskKind::zram ? DiskConfig{.model = DiskKind::ssd} : like;
}

/// A huge page that is larger than memory could never be mapped.
void choose_huge_pages(Scenario& scenario) {
  const unsigned bits = huge_bits_wanted(scenario);
  HardwareConfig& hardware = scenario.hardware;
  if (std::cmp_less(bits, std::bit_width(hardware.memory.user_frames()))) hardware.page_table.huge_bits = bits;
}

void complete_watermarks(Scenario& scenario) {
  KernelConfig& kernel = scenario.kernel;
  if (kernel.free_high > 0) return;
  const std::uint64_t most = std::max(kernel.free_low, scenario.hardware.memory.user_frames() - 1);
  kernel.free_high = std::min(2 * kernel.free_low, most);
}

/// Gives a refusal the place of a key that it names.
void check_with_place(const Scenario& scenario, const Layer& user) {
  try {
    check_machine(scenario);
  } catch (const InputError& error) {
    const std::string message = error.what();
    const auto named = std::ranges::find_if(
        user, [&](const auto& setting) { return message.find(setting.first) != std::string::npos; });
    throw InputError(named == user.end() ? message : named->second.place + ": " + message);
  }
}

void complete(ProcessSpec& process, const std::string& place) {
  process.place = place;
  if (process.trace.empty() && process.pattern.empty()) {
    throw InputError(place + ": this process has nothing to run; give it a trace or a pattern");
  }
  const std::filesystem::path path(process.trace);
  const std::string file = path.filename();
  if (process.name.empty()) {
    process.name = !process.pattern.empty() ? process.pattern
                   : file == "-"            ? "stdin"
                                            : file.substr(0, file.find('.', 1));
  }
  if (process.name.size() > key_types::kLongestName)
    throw InputError(fmt::format("{}: {} is too long to be a file's name; check the trace", place, quote(file)));
}

Scenario scenario_from(const Layers& layers, const Settings& settings) {
  Scenario scenario;
  scenario.preset = layers.preset_name;
  apply(scenario_keys(), "", layers.machine, scenario, scenario);
  complete_watermarks(scenario);
  scale_to_page_size(scenario);
  choose_file_disk(scenario);
  choose_huge_pages(scenario);
  // A stored result names its preset and every key, so there the usual page size is no sign of a choice.
  const bool may_be_stored = layers.file.contains("preset") && scenario.hardware.memory.page_size == PageSize();
  scenario.user_chose_page_size = (may_be_stored ? layers.overrides : layers.user).contains("memory.page_size");
  scenario.user_chose_tlb = std::ranges::any_of(may_be_stored ? layers.overrides : layers.user,
                                                [](const auto& setting) { return setting.first.starts_with("tlb."); });
  for (std::size_t i = 0; i < layers.processes.size(); ++i) {
    ProcessSpec process;
    apply(process_keys(), kProcessPrefix, layers.processes[i], process, scenario);
    complete(process, settings.processes[i].place);
    scenario.processes.push_back(std::move(process));
  }
  return scenario;
}

}  // namespace

Scenario resolve_unchecked(const Settings& settings) { return scenario_from(Layers(settings), settings); }

Scenario resolve(const Settings& settings) {
  const Layers layers(settings);
  Scenario scenario = scenario_from(layers, settings);
  check_with_place(scenario, layers.user);
  scenario.warnings = settings.warnings;
  std::ranges::copy(misplaced_settings(layers, scenario), std::back_inserter(scenario.warnings));
  std::ranges::copy(idle_settings(layers, scenario), std::back_inserter(scenario.warnings));
  scenario.warnings_without_events = settings_for_events(layers, scenario);
  return scenario;
}

}  // namespace pagelab
