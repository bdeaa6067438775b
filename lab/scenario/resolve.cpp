#include <fmt/format.h>

#include <filesystem>
#include <map>
#include <nlohmann/json.hpp>

#include "base/errors.h"
#include "base/names.h"
#include "lab/scenario/keys.h"
#include "lab/scenario/settings.h"
#include "workloads/shipped_files.h"

namespace pagelab {
namespace {

constexpr std::string_view kProcessPrefix = "process.";

/// Settings by canonical key.
using Layer = std::map<std::string, Setting>;

/// Two ways to say one thing: a later layer's replaces an earlier layer's.
struct Rivals {
  const char* one;
  const char* other;
  bool may_stand_together;
};
constexpr std::array<Rivals, 3> kRivals{{{"memory.frames", "memory.size", false},
                                         {"run.duration", "run.references", true},
                                         {"process.trace", "process.pattern", false}}};

bool is_known_table(const std::string& name) {
  const auto is_in_it = [&](const auto& key) { return same_name(key.name.substr(0, key.name.find('.') + 1), name); };
  return std::ranges::any_of(scenario_keys(), is_in_it);
}

Layer layer_of(const std::vector<Setting>& settings, std::string_view prefix, bool allow_repeats) {
  Layer layer;
  for (const Setting& setting : settings) {
    if (prefix.empty() && setting.value.empty() && is_known_table(setting.key)) continue;
    const std::string key = at_place(setting.place, [&] { return canonical_key(std::string(prefix) + setting.key); });
    if (layer.contains(key) && !allow_repeats)
      throw InputError(fmt::format("{}: {} is given twice; keep one", setting.place, key));
    layer[key] = setting;
  }
  for (const Rivals& rivals : kRivals) {
    if (rivals.may_stand_together || !layer.contains(rivals.one) || !layer.contains(rivals.other)) continue;
    throw InputError(
        fmt::format("{}: {} and {} are both given; keep one", layer[rivals.other].place, rivals.one, rivals.other));
  }
  return layer;
}

Layer overlaid(Layer below, const Layer& above) {
  for (const Rivals& rivals : kRivals) {
    if (above.contains(rivals.one)) below.erase(rivals.other);
    if (above.contains(rivals.other)) below.erase(rivals.one);
  }
  for (const auto& [key, setting] : above) below[key] = setting;
  return below;
}

template <class Owner>
void apply(const std::vector<Key<Owner>>& keys, std::string_view prefix, const Layer& layer, Owner& owner,
           const Scenario& scenario) {
  for (const Key<Owner>& key : keys) {
    const auto given = layer.find(std::string(prefix) + key.name);
    if (given == layer.end()) continue;
    at_place(given->second.place + ": " + given->first, [&] { key.set(owner, given->second.value, scenario); });
  }
}

/// Notes, by its place and key, whether each setting has an effect on this owner, and if not what it lacks.
template <class Owner>
void note_effects(const std::vector<Key<Owner>>& keys, std::string_view prefix, const Layer& layer, const Owner& owner,
                  const Scenario& scenario, std::map<std::string, std::string>& lacks) {
  for (const Key<Owner>& key : keys) {
    const auto given = layer.find(std::string(prefix) + key.name);
    if (given == layer.end() || !key.lacks) continue;
    const std::string lack = key.lacks(owner, scenario);
    const auto [noted, is_new] = lacks.emplace(given->second.place + ": " + given->first, lack);
    if (lack.empty()) noted->second.clear();
  }
}

void check_version(const Layer& layer) {
  const auto version = layer.find("version");
  if (version == layer.end() || version->second.value == "1") return;
  throw InputError(
      fmt::format("{}: version {} is not one that this pagelab reads; write version = 1, or upgrade pagelab",
                  version->second.place, quote(version->second.value)));
}

Layer preset_layer(const Layer& user, Scenario& scenario) {
  const auto given = user.find("preset");
  if (given == user.end()) return {};
  const auto presets = shipped_presets();
  const EmbeddedFile preset =
      at_place(given->second.place, [&] { return find_named(presets, "preset", given->second.value); });
  scenario.preset = preset.name;
  return layer_of(parse_settings(preset.contents, "preset " + scenario.preset).file, "", false);
}

/// A result's scenario sets every key, and leaves a preset nothing to do.
void note_unused_preset(const Layer& overrides, const Layer& preset, const Layer& file, Scenario& scenario) {
  const auto covered = std::ranges::count_if(preset, [&](const auto& setting) { return file.contains(setting.first); });
  if (!overrides.contains("preset") || !file.contains("preset") || 2 * covered <= std::ssize(preset)) return;
  scenario.warnings.push_back(overrides.at("preset").place +
                              ": preset has little or no effect, since the scenario file sets most of its keys");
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
}

}  // namespace

std::string canonical_key(std::string_view name) {
  struct Known {
    std::string name;
  };
  static const std::vector<Known> kKnown = [] {
    std::vector<Known> known{{"version"}, {"preset"}};
    for (const auto& key : scenario_keys()) known.push_back({key.name});
    for (const auto& key : process_keys()) known.push_back({std::string(kProcessPrefix) + key.name});
    return known;
  }();
  const auto exact = std::ranges::find(kKnown, name, &Known::name);
  return exact != kKnown.end() ? exact->name : find_named(kKnown, "key", name).name;
}

Scenario resolve(const Settings& settings) {
  const Layer file = layer_of(settings.file, "", false);
  const Layer overrides = layer_of(settings.overrides, "", true);
  const Layer user = overlaid(file, overrides);
  check_version(user);

  Scenario scenario;
  const Layer preset = preset_layer(user, scenario);
  apply(scenario_keys(), "", overlaid(preset, user), scenario, scenario);
  if (scenario.kernel.free_high == 0) scenario.kernel.free_high = 2 * scenario.kernel.free_low;
  // A stored result names its preset and every key, so there the usual page size is no sign of a choice.
  const bool may_be_stored = file.contains("preset") && scenario.hardware.memory.page_size == PageSize();
  scenario.user_chose_page_size = (may_be_stored ? overrides : user).contains("memory.page_size");
  scenario.user_chose_memory = user.contains("memory.frames") || user.contains("memory.size");
  std::map<std::string, std::string> lacks;
  note_effects(scenario_keys(), "", user, scenario, scenario, lacks);

  for (const ProcessSettings& given : settings.processes) {
    const Layer layer = overlaid(overlaid(file, layer_of(given.settings, kProcessPrefix, false)), overrides);
    ProcessSpec process;
    apply(process_keys(), kProcessPrefix, layer, process, scenario);
    complete(process, given.place);
    note_effects(process_keys(), kProcessPrefix, layer, process, scenario, lacks);
    scenario.processes.push_back(std::move(process));
  }
  for (const auto& [where, lack] : lacks) {
    if (!lack.empty()) scenario.warnings.push_back(fmt::format("{} has no effect without {}", where, lack));
  }
  note_unused_preset(overrides, preset, file, scenario);
  check_with_place(scenario, user);
  return scenario;
}

}  // namespace pagelab
