#include "lab/scenario/layers.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/errors.h"
#include "base/names.h"
#include "lab/scenario/keys.h"
#include "workloads/shipped/shipped_files.h"

namespace pagelab {
namespace {

/// Two ways to say one thing: a later layer's replaces an earlier layer's.
struct Rivals {
  const char* one;
  const char* other;
  bool may_stand_together;
};
constexpr std::array<Rivals, 6> kRivals{{{"memory.frames", "memory.size", false},
                                         {"page_table.levels", "page_table.split", true},
                                         {"process.trace", "process.refs", false},
                                         {"process.pattern", "process.refs", false},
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

void check_version(const Layer& layer) {
  const auto version = layer.find("version");
  if (version == layer.end() || version->second.value == "1") return;
  throw InputError(
      fmt::format("{}: version {} is not one that this pagelab reads; write version = 1, or upgrade pagelab",
                  version->second.place, quote(version->second.value)));
}

EmbeddedFile preset_named(const Setting& setting) {
  const auto presets = shipped_presets();
  return at_place(setting.place, [&] { return find_named(presets, "preset", setting.value); });
}

/// A study resolves thousands of scenarios, so each preset is parsed only once.
const Layer& layer_of_preset(const EmbeddedFile& preset) {
  static const auto kParsed = [] {
    std::map<std::string_view, Layer> all;
    for (const EmbeddedFile& file : shipped_presets())
      all[file.name] = layer_of(parse_settings(file.contents, fmt::format("preset {}", file.name)).file, "", false);
    return all;
  }();
  return kParsed.at(preset.name);
}

/// The keys that presets have gained since the first release.
bool is_later_preset_setting(const Layer::value_type& setting) {
  static const auto kKeys = split(
      "disk.compression os.scheduler os.zero_page os.readahead os.reclaim_batch os.store_frees_slot "
      "os.tables_take_frames "
      "os.read_around os.fault_around os.call_cost os.read_cost os.write_cost os.request_cost",
      " ");
  return std::ranges::count(kKeys, setting.first) > 0;
}

bool is_disk_setting(const Layer::value_type& setting) { return setting.first.starts_with("disk."); }

/// Removes the figures that a layer gives for its own `disk.model`, if `model` is another device. The two simple
/// models are one device here, since they differ only in how the same latency is spread.
void drop_other_device(Layer& layer, const Setting& model) {
  if (!layer.contains("disk.model") || layer.at("disk.model").value == model.value) return;
  const auto& keys = scenario_keys();
  const auto with_model = [&](const Setting& setting) {
    Scenario scenario;
    const auto key = std::ranges::find(keys, "disk.model", &Key<Scenario>::name);
    at_place(setting.place + ": disk.model", [&] { key->set(scenario, setting.value, scenario); });
    return scenario;
  };
  const Scenario own = with_model(layer.at("disk.model"));
  if (own.hardware.disk.model == with_model(model).hardware.disk.model) return;
  for (const Key<Scenario>& key : keys) {
    const bool is_figure = key.name.starts_with("disk.") && key.name != "disk.latency" && key.lacks;
    if (is_figure && key.lacks(own, own).empty()) layer.erase(key.name);
  }
}

/// `disk.preset` puts the disk keys of that preset in the place of all that lie below it.
Layer machine_layer(const Layer& preset, const Layer& file, const Layer& overrides) {
  std::vector<Layer> stack{preset};
  for (const Layer& layer : {file, overrides}) {
    if (layer.contains("disk.preset")) {
      for (Layer& lower : stack) std::erase_if(lower, is_disk_setting);
      stack.push_back(layer_of_preset(preset_named(layer.at("disk.preset"))));
      std::erase_if(stack.back(), std::not_fn(is_disk_setting));
    }
    stack.push_back(layer);
  }
  std::optional<Setting> model;
  for (const Layer& layer : stack) {
    if (layer.contains("disk.model")) model = layer.at("disk.model");
  }
  Layer all;
  for (Layer& layer : stack) {
    if (model) drop_other_device(layer, *model);
    all = overlaid(std::move(all), layer);
  }
  return all;
}

}  // namespace

Layer overlaid(Layer below, const Layer& above) {
  for (const Rivals& rivals : kRivals) {
    if (above.contains(rivals.one)) below.erase(rivals.other);
    if (above.contains(rivals.other)) below.erase(rivals.one);
  }
  for (const auto& [key, setting] : above) below[key] = setting;
  return below;
}

Layers::Layers(const Settings& settings)
    : file(layer_of(settings.file, "", false)),
      overrides(overlaid(layer_of(settings.saved_point, "", true), layer_of(settings.overrides, "", true))),
      user(overlaid(file, overrides)) {
  check_version(user);
  if (user.contains("preset")) {
    const EmbeddedFile chosen = preset_named(user.at("preset"));
    preset_name = chosen.name;
    preset = layer_of_preset(chosen);
    if (settings.has_first_presets) std::erase_if(preset, is_later_preset_setting);
  }
  machine = machine_layer(preset, file, overrides);
  const auto is_for_machine = [](const Layer::value_type& setting) {
    return !setting.first.starts_with(kProcessPrefix);
  };
  Layer below = file;
  Layer above = overrides;
  std::erase_if(below, is_for_machine);
  std::erase_if(above, is_for_machine);
  for (const ProcessSettings& given : settings.processes)
    processes.push_back(overlaid(overlaid(below, layer_of(given.settings, kProcessPrefix, false)), above));
}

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

}  // namespace pagelab
