#pragma once

#include "os/frames/pools.h"
#include "os/vm/object_table.h"

namespace pagelab {

/// The kernel's records of memory, for those who look at them from outside.
struct KernelTables {
  std::deque<Process>& processes;
  FrameTable& frames;
  SwapSpace& swap;
  ObjectTable& objects;
  Mapper& mapper;
  Pools& pools;
};

/// Holds the kernel's tables against each other and against the TLBs. Throws RunError at the first disagreement.
/// Returns how many checks it made.
std::uint64_t audit(const Platform& platform, const KernelTables& tables);

}  // namespace pagelab
