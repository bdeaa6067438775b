// Follows the addresses of one process through the MMU, and keeps all that happens to each.
// The TLBs, the page table and the policy are those of `run`. The kernel around them does plain demand paging.
#pragma once

#include <span>

#include "lab/classroom/translation/given_memory.h"
#include "lab/scenario/scenario.h"

namespace pagelab {

struct AddressUse {
  Address address;
  Access access = Access::load;
  bool starts_instruction = true;
};

/// Where the time of a reference went, over all its attempts.
struct TimeParts {
  Duration instruction{};
  Duration tlb{};
  Duration walk{};
  Duration memory{};
  Duration kernel{};  ///< traps and interrupts, the clock's among them
  Duration disk{};

  Duration total() const { return instruction + tlb + walk + memory + kernel + disk; }
};

struct TlbLine {
  std::string_view tlb;  ///< `first`, `code` or `second`
  std::uint64_t set;
  Page page;
  Frame frame;
};

/// What became of one address. What it says of the TLB and the walk is of the first attempt.
struct TranslatedAddress {
  AddressUse use;
  Page page{};
  Bytes offset{};
  std::vector<std::uint64_t> indices;  ///< into each level's table, from the root

  std::optional<std::uint64_t> tlb_set;  ///< in the first level, if there is one
  std::vector<TlbLine> tlb_ways;         ///< what that set held; only for the first kMostDetailed addresses
  bool tlb_hit = false;                  ///< in either level
  bool second_level_hit = false;
  unsigned tables_reached = 0;  ///< the walk stops short where the next table does not exist
  unsigned tables_read = 0;     ///< fewer than that where the walk cache helps

  bool fault = false;
  bool read_from_disk = false;  ///< or else the fault filled the frame with zeros
  std::optional<Page> victim;
  bool victim_written = false;
  std::uint64_t writes = 0;    ///< the victim's, and any that the policy started
  std::uint64_t rm_traps = 0;  ///< where software keeps R and M

  Frame frame{};
  std::uint64_t physical = 0;
  TimeParts time;

  static constexpr std::size_t kMostDetailed = 1000;
};

struct PageTableLine {
  Page page;
  std::optional<Frame> frame;  ///< none if the page is not present
  bool referenced;
  bool modified;
};

/// The addresses, and the machine's state after the last.
struct Translated {
  std::vector<TranslatedAddress> rows;
  std::vector<PageTableLine> page_table;  ///< every page that was given or used, in order
  std::vector<TlbLine> tlb;
  std::vector<FrameRun> free;

  std::uint64_t faults() const;
  std::uint64_t disk_reads() const;
  std::uint64_t disk_writes() const;
  std::uint64_t tlb_misses() const;
  Duration time() const;
};

/// Throws InputError for an address that is too wide, or for given TLB entries that do not fit.
Translated translate_addresses(const Scenario& scenario, const GivenMemory& given, std::span<const AddressUse> uses);

/// How many bits of a page number index each level's table, from the root.
std::vector<unsigned> index_bits(const Scenario& scenario);

}  // namespace pagelab
