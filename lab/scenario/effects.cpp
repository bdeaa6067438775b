#include "lab/scenario/effects.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "base/names.h"
#include "lab/scenario/keys.h"

namespace pagelab {
namespace {

/// Notes, by its place and key, whether each setting has an effect on this owner, and if not what it lacks.
template <class Owner>
void note_lacks(const std::vector<Key<Owner>>& keys, std::string_view prefix, const Layer& layer, const Owner& owner,
                const Scenario& scenario, std::map<std::string, std::string>& lacks) {
  for (const Key<Owner>& key : keys) {
    const auto given = layer.find(std::string(prefix) + key.name);
    if (given == layer.end() || !key.lacks) continue;
    const std::string lack = key.lacks(owner, scenario);
    const auto [noted, is_new] = lacks.emplace(given->second.place + ": " + given->first, lack);
    if (lack.empty()) noted->second.clear();
  }
}

/// Whether the user names a preset over a file that sets most of its keys anyway, as a result's scenario does.
bool is_preset_covered(const Layers& layers) {
  const auto covered =
      std::ranges::count_if(layers.preset, [&](const auto& setting) { return layers.file.contains(setting.first); });
  return layers.overrides.contains("preset") && layers.file.contains("preset") &&
         2 * covered > std::ssize(layers.preset);
}

bool counts_in_cycles(const Layers& layers) {
  const auto has_cycles = [](const Layer& layer) {
    return std::ranges::any_of(layer, [](const auto& setting) {
      std::string value = setting.second.value;
      for (char& letter : value) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
      return value.find("cycle") != std::string::npos;
    });
  };
  return has_cycles(layers.machine) || std::ranges::any_of(layers.processes, has_cycles);
}

/// A file may spell out what its preset says already, as a result's scenario does. That is not worth a warning.
bool restates_preset(const Key<Scenario>& key, const Scenario& scenario) {
  return key.get(scenario) == key.get(resolve_unchecked({.file = {{"preset", scenario.preset, ""}}}));
}

/// While `holds`, each of the `keys` has no effect. `rest` ends the sentence that says so.
struct IdleRule {
  bool holds;
  std::string_view keys;  ///< joined by spaces
  std::string_view rest;
};

/// The first rule that holds for a key speaks for it.
std::vector<IdleRule> idle_rules(const Scenario& scenario, bool uses_cycles) {
  const TlbConfig& tlb = scenario.hardware.tlb;
  const PageTableConfig& table = scenario.hardware.page_table;
  const KernelConfig& kernel = scenario.kernel;
  const auto any_process = [&](auto test) { return std::ranges::any_of(scenario.processes, test); };
  const bool does_io = any_process([](const ProcessSpec& process) { return process.io_every > 0; });
  const bool copies = kernel.first_touch == FirstTouch::zero || (does_io && kernel.io_buffers == IoBuffers::copy) ||
                      any_process([](const ProcessSpec& process) {
                        return process.share == Share::copy_on_write || !process.trace.empty();
                      });
  const bool wants_huge = kernel.huge_pages == HugePageUse::always;
  const bool is_walk_free = table.level_latency == Duration{};
  const bool is_radix = table.kind == TableKind::radix;
  const bool is_refill_free = tlb.refill == DoneBy::hardware || tlb.refill_cost == Duration{};
  const bool is_miss_free =
      is_walk_free && is_refill_free && (tlb.second.entries == 0 || tlb.second_latency == Duration{});
  return {
      {!uses_cycles, "cpu.cycle", "without a duration in cycles, such as cpu.instruction_time = \"1 cycle\""},
      {tlb.data.entries == 0, "tlb.ways", "without tlb.entries"},
      {tlb.data.entries + tlb.code.entries + tlb.second.entries == 0, "tlb.replacement tlb.asids os.preload_tlb",
       "without a TLB"},
      {is_miss_free,
       "tlb.entries tlb.ways tlb.code_entries tlb.code_ways tlb.second_entries tlb.second_ways tlb.replacement "
       "tlb.asids tlb.refill os.preload_tlb",
       "on time, since a TLB miss costs nothing; set page_table.level_latency"},
      {!is_radix, "page_table.levels page_table.split page_table.walk_cache page_table.load_cost",
       "without page_table.kind = radix"},
      {tlb.refill == DoneBy::software, "page_table.walk_cache", "without tlb.refill = hardware"},
      {is_walk_free && table.huge_bits == 0 && table.load_cost == Duration{} && !kernel.tables_take_frames,
       "page_table.kind page_table.buckets page_table.levels page_table.split",
       "on time, since a walk costs nothing; set page_table.level_latency"},
      {is_walk_free, "page_table.walk_cache", "on time, since a walk costs nothing; set page_table.level_latency"},
      {table.levels == 1, "page_table.walk_cache", "without a second level of tables"},
      {!kernel.tables_take_frames, "page_table.entry_size", "on time; it changes only page_table_bytes"},
      {!copies, "os.copy_cost os.copy_size",
       "without os.first_touch = zero, copy-on-write, or device I/O with os.io_buffers = copy"},
      {scenario.stated.copy_cost == Duration{}, "os.copy_size", "without os.copy_cost"},
      {kernel.files == Files::cached, "os.file_device os.file_readahead os.read_around", "with os.files = cached"},
      {kernel.first_touch != FirstTouch::zero, "os.zero_page", "without os.first_touch = zero"},
      {wants_huge && kernel.first_touch != FirstTouch::zero, "os.huge_pages os.huge_page_size",
       "without os.first_touch = zero, since only a page of zeros can be huge"},
      {wants_huge && table.huge_bits == 0, "os.huge_pages os.huge_page_size",
       "where one huge page is larger than memory; with cpu.address_bits = 48 and four levels, it is 512 small ones"},
      {scenario.hardware.cpu.cores == 1, "os.ipi_cost", "without a second core"},
      {kernel.allocation != "global", "os.reclaim_batch", "without os.allocation = global"},
      {scenario.hardware.memory.user_frames() < 16, "os.reclaim_batch os.readahead os.file_readahead os.read_around",
       "in fewer than 16 frames, since it takes an eighth of them at most"},
      {!does_io, "os.io_buffers", "without process.io_every"},
      {scenario.hardware.memory.user_frames() == 1, "os.free_low", "without a second frame to keep free"},
  };
}

}  // namespace

std::vector<std::string> misplaced_settings(const Layers& layers, const Scenario& scenario) {
  std::map<std::string, std::string> lacks;
  note_lacks(scenario_keys(), "", layers.user, scenario, scenario, lacks);
  for (std::size_t i = 0; i < layers.processes.size(); ++i)
    note_lacks(process_keys(), kProcessPrefix, layers.processes[i], scenario.processes[i], scenario, lacks);
  std::vector<std::string> warnings;
  for (const auto& [where, lack] : lacks) {
    if (!lack.empty()) warnings.push_back(fmt::format("{} has no effect without {}", where, lack));
  }
  if (is_preset_covered(layers)) {
    warnings.push_back(layers.overrides.at("preset").place +
                       ": preset has little or no effect, since the scenario file sets most of its keys");
  }
  return warnings;
}

std::vector<std::string> idle_settings(const Layers& layers, const Scenario& scenario) {
  const Layer& machine = layers.machine;
  const std::vector<IdleRule> rules = idle_rules(scenario, counts_in_cycles(layers));
  std::vector<std::string> warnings;
  for (const Key<Scenario>& key : scenario_keys()) {
    const Layer& layer = layers.overrides.contains(key.name) ? layers.overrides : layers.file;
    if (!layer.contains(key.name) || (key.lacks && !key.lacks(scenario, scenario).empty())) continue;
    const std::string start = fmt::format("{}: {} has no effect", layer.at(key.name).place, key.name);
    if (key.name.starts_with("disk.") && key.lacks &&
        (!machine.contains(key.name) || machine.at(key.name).place != layer.at(key.name).place)) {
      warnings.push_back(start + ", since it is a figure of the device that was replaced; give it with --set");
      continue;
    }
    const auto rule = std::ranges::find_if(rules, [&](const IdleRule& candidate) {
      return candidate.holds && std::ranges::count(split(candidate.keys, " "), key.name) > 0;
    });
    if (rule == rules.end() || (&layer == &layers.file && restates_preset(key, scenario))) continue;
    warnings.push_back(fmt::format("{} {}", start, rule->rest));
  }
  return warnings;
}

std::vector<std::string> settings_for_events(const Layers& layers, const Scenario& scenario) {
  const auto names =
      split("os.files os.file_device os.file_readahead os.read_around os.fault_around os.call_cost os.zero_page", " ");
  std::vector<std::string> warnings;
  for (const Key<Scenario>& key : scenario_keys()) {
    if (std::ranges::count(names, key.name) == 0 || !layers.user.contains(key.name)) continue;
    if (!layers.overrides.contains(key.name) && restates_preset(key, scenario)) continue;
    warnings.push_back(fmt::format("{}: {} has no effect without a trace that has events, such as files and forks",
                                   layers.user.at(key.name).place, key.name));
  }
  return warnings;
}

}  // namespace pagelab
