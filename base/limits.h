// Stated limits, far above real use. Input beyond one is refused at once.
#pragma once

#include <pagelab/types.h>

namespace pagelab::limits {

constexpr std::uint64_t kFrames = std::uint64_t{1} << 28;
constexpr std::uint64_t kProcesses = 10'000;
constexpr std::uint64_t kThreads = 1024;    ///< of one process
constexpr std::uint64_t kPoints = 100'000;  ///< in a study, and in a list of numbers
constexpr std::uint64_t kReferences = 1'000'000'000'000'000;
constexpr Duration kTime = std::chrono::days(100);  ///< 64 bits of picoseconds end at 106 days

}  // namespace pagelab::limits
