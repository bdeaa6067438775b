// Settings lie in layers: the preset, the file, and the overrides. A higher layer wins.
#pragma once

#include <map>

#include "lab/scenario/settings.h"

namespace pagelab {

constexpr std::string_view kProcessPrefix = "process.";

/// Settings by canonical key.
using Layer = std::map<std::string, Setting>;

Layer overlaid(Layer below, const Layer& above);

/// The layers of one scenario. The constructor throws InputError for a key that is unknown or given twice.
struct Layers {
  explicit Layers(const Settings& settings);

  Layer file;
  Layer overrides;
  Layer user;  ///< the overrides over the file
  std::string preset_name = "textbook";
  Layer preset;
  Layer machine;                 ///< all layers together, less the figures of any disk that was replaced
  std::vector<Layer> processes;  ///< what holds for each process
};

}  // namespace pagelab
