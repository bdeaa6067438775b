#pragma once

#include "cli/commands/replay/page_names.h"
#include "lab/json.h"
#include "lab/replay/replay.h"

namespace pagelab::cli {

/// The frames that one process has to itself, or with no name, those that all share.
struct FrameGroup {
  std::string process;
  std::uint64_t frames;
};

/// The fields of a table of steps that say what happened: `legend`, `lines`, `steps`, and `start` if there is one.
Json steps_json(const ReplayResult& result, const ReplaySettings& settings, const std::vector<FrameGroup>& groups,
                const PageNames& names);

}  // namespace pagelab::cli
