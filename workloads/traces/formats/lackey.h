// The log of Valgrind's lackey tool: `I  0401ab70,3` and ` S 1fff000d58,8`.
#pragma once

#include "workloads/traces/formats/format.h"

namespace pagelab {

/// The accesses of a log. With `has_sizes`, a line that lacks its size is a stray.
std::unique_ptr<RecordSource> read_lackey(std::unique_ptr<Lookahead> text, bool has_sizes, TraceMetadata& metadata);

}  // namespace pagelab
