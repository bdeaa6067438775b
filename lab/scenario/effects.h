// Finds the settings that do nothing, so that nobody draws a conclusion from them. Each function gives warnings.
#pragma once

#include "lab/scenario/layers.h"

namespace pagelab {

/// Settings of a part that the scenario does not have, such as `disk.rpm` on flash.
std::vector<std::string> misplaced_settings(const Layers& layers, const Scenario& scenario);

/// Settings of a part that is there, but that other settings leave with no effect, or with none on time.
std::vector<std::string> idle_settings(const Layers& layers, const Scenario& scenario);

/// Settings that have no effect unless a trace has events.
std::vector<std::string> settings_for_events(const Layers& layers, const Scenario& scenario);

}  // namespace pagelab
