// The terminal views of `replay` and `inspect`. They are drawn from the JSON results alone.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>

namespace pagelab::cli {

/// `yardstick` holds rows for OPT, or none where it was not worked out.
std::string replay_text(const nlohmann::ordered_json& result, const nlohmann::ordered_json& yardstick);

/// The table of a replay with --quotas, in which local and global replacement stand side by side.
std::string quotas_text(const nlohmann::ordered_json& rows, bool with_page_size);

/// What a row or an anomaly is of: `lru`, `clock + next at 8 KiB`.
std::string contender_label(const nlohmann::ordered_json& row, bool with_page_size);

/// The classroom table for one element of `steps`: frames down, time across.
std::string steps_text(const nlohmann::ordered_json& table);

std::string inspect_text(const nlohmann::ordered_json& result);

}  // namespace pagelab::cli
