#pragma once

#include "os/frames/memory_manager.h"

namespace pagelab {

/// Holds the kernel's tables against each other and against the TLBs. Throws RunError at the first disagreement.
/// Returns how many checks it made.
std::uint64_t audit(const Platform& platform, const MemoryManager& memory, const std::deque<Process>& processes,
                    const std::deque<AddressSpace>& shared);

}  // namespace pagelab
