// A scenario as a result keeps it, and the way back to settings.
#pragma once

#include "lab/scenario/settings.h"

namespace pagelab {

/// What the user asked for, in the layout of a scenario file. Sizes, percentages, cycles and presets stay as they were
/// written, so they follow the keys that a study varies. The keys in `varied` come from the file alone.
Json asked_json(Settings settings, const std::vector<Setting>& varied);

/// The varied values of one point of a study, by their dotted keys.
Json point_json(const std::vector<Setting>& varied);

/// Reads a result of run, thrash or sweep, or its `scenario` alone. `name` is its place in messages.
Settings read_json(std::string_view text, const std::string& name);

}  // namespace pagelab
