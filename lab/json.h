#pragma once

#include <nlohmann/json_fwd.hpp>

namespace pagelab {

/// Results and scenarios as JSON. Fields keep the order in which they were added, which is their order in the output.
using Json = nlohmann::ordered_json;

}  // namespace pagelab
