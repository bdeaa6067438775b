#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>

namespace pagelab {

/// Results and scenarios as JSON. Fields keep the order in which they were added, which is their order in the output.
using Json = nlohmann::ordered_json;

/// The field with this name, which is made if it is new. A name such as `memory.frames` means `frames` in `memory`.
Json& dotted_field(Json& object, const std::string& name);

/// The text of `json`, on one line unless there is an `indent`. A user's names need not be UTF-8, so a byte that is not
/// becomes U+FFFD, where Json::dump() would throw.
std::string json_text(const Json& json, int indent = -1);

}  // namespace pagelab
