#pragma once

#include <vector>

#include "base/reference.h"

namespace pagelab {

/// Reads a stream of several processes once, and gives each one's references, weights and events as a stream of its
/// own, indexed by Reference::space. There, `space` is 0, but Event::child keeps the numbering of the whole. The
/// streams lie in one temporary file, so readings are independent of each other, also across fork().
std::vector<SourceFactory> split_by_process(ReferenceSource& mixed);

}  // namespace pagelab
