#pragma once

#include "base/reference.h"

namespace pagelab {

/// The stream with each run of references to one page as a single reference, which is a store if any of them is.
SourceFactory without_repeats(SourceFactory open);

}  // namespace pagelab
