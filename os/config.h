// How the kernel is set up, and what it runs. The defaults are the `textbook` kernel.
#pragma once

#include <optional>
#include <string>

#include <vector>

#include "base/page_range.h"
#include "base/reference.h"
#include "hw/config.h"

namespace pagelab {

enum class FirstTouch : std::uint8_t { disk, zero };
enum class Prepage : std::uint8_t { none, working_set, resident };
enum class IoBuffers : std::uint8_t { pin, copy, unsafe };
enum class Share : std::uint8_t { none, text, copy_on_write, all };

enum class Scheduling : std::uint8_t { round_robin, fair };
enum class Files : std::uint8_t { disk, cached, code_cached };
enum class HugePageUse : std::uint8_t { never, always };

struct KernelConfig {
  std::string policy = "lru";
  std::string prefetch = "none";
  std::string allocation = "global";
  std::string load_control = "none";
  FirstTouch first_touch = FirstTouch::disk;
  Prepage prepage = Prepage::none;
  IoBuffers io_buffers = IoBuffers::pin;
  Scheduling scheduler = Scheduling::round_robin;
  Files files = Files::disk;
  HugePageUse huge_pages = HugePageUse::never;
  std::uint64_t file_readahead = 32;
  std::uint64_t read_around = 1;
  std::uint64_t fault_around = 1;
  std::uint64_t readahead = 1;
  std::uint64_t reclaim_batch = 1;
  std::uint64_t write_depth = 32;
  bool zero_page = false;
  bool store_frees_slot = false;
  bool tables_take_frames = false;
  bool preload_tlb = false;
  std::uint64_t free_low = 0;
  std::uint64_t free_high = 0;
  std::uint64_t cluster = 16;
  std::optional<Duration> swap_interval;
  Duration quantum = std::chrono::milliseconds(20);
  Duration fault_cost{};
  Duration call_cost{};
  Duration switch_cost{};
  Duration interrupt_cost{};
  Duration ipi_cost{};
  Duration scan_cost{};
  Duration copy_cost{};
  Duration frame_cost{};
  Duration evict_cost{};
  Duration read_cost{};
  Duration write_cost{};
  Duration request_cost{};
};

/// The pages that a program touches.
struct Footprint {
  std::uint64_t pages = 1;
  Page lowest{};
  Page highest{};
};

/// One process, as the kernel is given it.
struct Program {
  std::string name;
  std::vector<SourceFactory> threads{SourceFactory()};  ///< an empty one where a host supplies the references
  bool endless = false;
  std::uint64_t reach = UINT64_MAX;  ///< the run is sure to stop within this many of its references
  Footprint footprint;               ///< read only by proportional and pff allocation, and by prepaging
  Duration start{};
  bool is_forked = false;                               ///< it starts when another process forks it, and not at `start`
  std::shared_ptr<const std::vector<Space>> relatives;  ///< the process that each Event::child of its trace means
  std::optional<Pace> pace;
  std::uint64_t frames = 0;  ///< under fixed allocation, locked pages included
  std::uint64_t locked_pages = 0;
  std::optional<Page> limit;     ///< the first page outside its address space
  PageRange region = kAllPages;  ///< what a huge page must lie in, while the process has no regions of its own
  Share share = Share::none;
  std::size_t family = 0;  ///< programs of one family are copies of each other, and share what `share` says
  std::optional<std::uint64_t> text_pages;  ///< if known, text is the pages below this; else those that are fetched
  std::uint64_t io_every = 0;
  Duration io_time{};

  bool is_hosted() const { return !threads.front(); }

  /// Its own name, and with several threads which of them is meant.
  std::string name_of(std::size_t thread) const {
    return threads.size() == 1 ? name : name + "/" + std::to_string(thread + 1);
  }
};

}  // namespace pagelab
