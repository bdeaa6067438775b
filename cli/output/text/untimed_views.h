// The terminal views of `replay` and `inspect`. They are drawn from the JSON results alone.
#pragma once

#include <string>
#include "lab/json.h"

namespace pagelab::cli {

/// The first lines of either view: the trace, how it was read, and its size.
std::string heading_text(const Json& result);

/// `yardstick` holds rows for OPT, or none where it was not worked out.
std::string replay_text(const Json& result, const Json& yardstick);

/// The table of a replay with --quotas, in which local and global replacement stand side by side.
std::string quotas_text(const Json& rows, bool with_page_size);

/// What a row or an anomaly is of: `lru`, `clock + next at 8 KiB`.
std::string contender_label(const Json& row, bool with_page_size);

/// `fifo has 9 faults with 3 frames, but 10 with 4.`
std::string anomaly_text(const Json& anomaly, bool with_page_size);

/// The classroom table for one element of `steps`: frames down, time across.
std::string steps_text(const Json& table);

std::string inspect_text(const Json& result);

}  // namespace pagelab::cli
