#pragma once

#include "lab/scenario/scenario.h"
#include "workloads/traces/summary.h"

namespace pagelab {

/// The prices at which a trace's processes together take `cpu_time`, with memory to spare.
///
/// The kernel's time for one fault on each page is set aside first. The rest goes to the instructions. If the
/// machine's accesses alone would take longer, they are made cheaper, and instructions free. TLB misses come on top.
Pace pace_for(Duration cpu_time, std::span<const Summary> processes, const Scenario& scenario);

}  // namespace pagelab
