// The page table, the free frames and the TLB with which a translation starts, as an exercise gives them.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "hw/config.h"

namespace pagelab {

struct GivenPage {
  Page page;
  Frame frame;
  bool referenced = false;
  bool modified = false;
};

/// The frames from `first` to `last`.
struct FrameRun {
  Frame first;
  Frame last;

  std::uint64_t size() const { return std::uint64_t{number(last)} - number(first) + 1; }
};

struct GivenMemory {
  std::vector<GivenPage> pages;  ///< in the order of loading
  std::vector<FrameRun> free;    ///< in the order in which they are handed out
  std::vector<Page> in_tlb;      ///< in the order of filling
};

/// The texts of --map, --free and --tlb.
struct MemoryTexts {
  std::optional<std::string> map;
  std::optional<std::string> free;
  std::optional<std::string> tlb;
};

/// Without `free`, every frame is free that holds neither a page nor the kernel, which has the lowest ones.
/// Throws InputError, with the cause, for a state that this machine cannot be in.
GivenMemory parse_given_memory(const MemoryTexts& texts, const HardwareConfig& machine);

}  // namespace pagelab
