#pragma once

#include "lab/replay/replay.h"

namespace pagelab {

/// Gives the pages of each step their lines in its column, as the queue or stack that `settings.order` asks for.
void order_steps(ReplayResult& result, const ReplaySettings& settings);

}  // namespace pagelab
