// What a machine is made of. The defaults are the `textbook` machine.
#pragma once

#include <optional>
#include <vector>

#include "base/address.h"

namespace pagelab {

/// A core, by its place on the board. The first takes the interrupts of the disks and the devices.
enum class CoreId : std::uint8_t { first };
constexpr std::size_t number(CoreId core) { return static_cast<std::size_t>(core); }

struct CpuConfig {
  static constexpr std::uint64_t kMostCores = 64;

  std::uint64_t cores = 1;
  Duration cycle = std::chrono::nanoseconds(1);
  Duration instruction_time{};
  std::uint64_t address_bits = 64;
};

/// What the CPU charges for an instruction, and for an access to memory.
struct Pace {
  Duration instruction{};
  Duration memory{};
};

struct MemoryConfig {
  std::uint64_t frames = 128;
  std::uint64_t kernel_frames = 0;
  PageSize page_size;
  Duration latency = std::chrono::nanoseconds(500);

  std::uint64_t user_frames() const { return frames - kernel_frames; }
};

enum class TlbReplacement : std::uint8_t { lru, fifo, random };

/// Who does a job that some machines leave to the kernel.
enum class DoneBy : std::uint8_t { hardware, software };

struct TlbShape {
  std::uint64_t entries = 0;  ///< 0: there is no such TLB
  std::uint64_t ways = 0;     ///< 0, or more than `entries`: fully associative

  std::uint64_t effective_ways() const { return ways == 0 || ways > entries ? entries : ways; }
};

struct TlbConfig {
  TlbShape data{64, 4};  ///< also serves fetches, unless there is a `code` TLB
  TlbShape code;
  TlbShape second;
  Duration latency{};
  Duration second_latency{};
  TlbReplacement replacement = TlbReplacement::lru;
  std::uint64_t asids = 0;
  DoneBy refill = DoneBy::hardware;
  Duration refill_cost{};  ///< of the trap, in software
};

enum class TableKind : std::uint8_t { radix, hashed, inverted };

struct PageTableConfig {
  TableKind kind = TableKind::radix;
  std::optional<std::uint64_t> buckets;  ///< of a hashed or inverted table; by default one for each frame
  std::uint64_t levels = 4;
  std::optional<std::vector<unsigned>> split;  ///< each level's bits from the root, unless they are divided evenly
  Duration level_latency{};
  Bytes entry_size{8};
  std::uint64_t walk_cache = 0;
  DoneBy rm_bits = DoneBy::hardware;
  Duration load_cost{};    ///< for each entry, at a switch to the process
  unsigned huge_bits = 0;  ///< a huge page is 2 to this power of small ones; 0 if there are none
};

enum class DiskKind : std::uint8_t { fixed, exponential, hdd, ssd, zram };
enum class DiskOrder : std::uint8_t { fcfs, sstf, c_look };

struct DiskConfig {
  DiskKind model = DiskKind::fixed;
  Duration latency = std::chrono::milliseconds(10);

  Duration read_latency = std::chrono::microseconds(90);  ///< ssd and zram
  Duration write_latency = std::chrono::microseconds(30);
  double compression = 0;  ///< zram: the pages that fit in one frame; 0 if they take none
  std::uint64_t channels = 1;
  Bytes bandwidth{105'000'000};  ///< each second; hdd and ssd

  DiskOrder order = DiskOrder::fcfs;
  Duration seek_min = std::chrono::milliseconds(1);
  Duration seek_mean = std::chrono::milliseconds(9);
  Duration seek_max = std::chrono::milliseconds(18);
  std::uint64_t rpm = 7200;
  std::uint64_t cylinders = 100'000;
  std::uint64_t heads = 4;
};

struct HardwareConfig {
  CpuConfig cpu;
  MemoryConfig memory;
  TlbConfig tlb;
  PageTableConfig page_table;
  DiskConfig disk;
  std::optional<DiskConfig> file_disk;  ///< without one, files are on the paging disk
  Duration tick = std::chrono::milliseconds(20);

  unsigned page_number_bits() const { return static_cast<unsigned>(cpu.address_bits) - memory.page_size.offset_bits(); }
};

}  // namespace pagelab
