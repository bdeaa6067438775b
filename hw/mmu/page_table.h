#pragma once

#include <boost/unordered/unordered_flat_set.hpp>
#include <vector>

#include "base/containers/page_map.h"
#include "hw/config.h"

namespace pagelab {

class HashedTable;
struct PageRecord;

struct PageTableEntry {
  static constexpr std::uint32_t kLastPlace = (1U << 23) - 1;

  Frame frame{};
  bool present : 1 = false;
  bool writable : 1 = false;
  bool referenced : 1 = false;
  bool modified : 1 = false;
  bool huge : 1 = false;  ///< part of a huge page. The four bits above count only in the first of its entries

  // Bits that the MMU leaves to the kernel.
  bool mapped : 1 = false;     ///< `frame` holds the page, even if it is marked absent to learn R
  bool may_write : 1 = false;  ///< stores are allowed, even if it is marked read-only to learn M
  bool locked : 1 = false;

  bool made : 1 = false;         ///< the tables on the way to this entry exist
  std::uint32_t place : 23 = 0;  ///< in its frame's reverse map

  /// The process's private page at this address, wherever it is. A real kernel keeps its swap slot in the entry too.
  PageRecord* private_page = nullptr;
};

/// How many bits of a page number index each level's table, from the root down.
std::vector<unsigned> index_bits_of(const HardwareConfig& config);

/// A radix tree of tables. The host keeps only the entries in use, and which of the modelled tables exist.
///
/// A huge page is one leaf higher in the modelled tree. The host still keeps an entry for each small page in it.
class PageTable {
 public:
  explicit PageTable(const HardwareConfig& config);

  /// From now on the modelled table is `hashed`, where its pages are those of `owner`, and no tree.
  void live_in(const HashedTable& hashed, Space owner) {
    hashed_ = &hashed;
    owner_ = owner;
  }

  unsigned levels() const { return static_cast<unsigned>(levels_.size()); }

  /// The part of `page` that selects its table at `level`, where the root is level 0.
  std::uint64_t prefix(Page page, unsigned level) const { return number(page) >> levels_[level].bits_below; }

  /// The place of the page's entry in its table at `level`.
  std::uint64_t index(Page page, unsigned level) const {
    const Level& at = levels_[level];
    return (number(page) >> (at.bits_below - at.index_bits)) & ((std::uint64_t{1} << at.index_bits) - 1);
  }

  struct Lookup {
    PageTableEntry* entry;  ///< null if the page has none. For a huge page, the first of its entries
    unsigned tables;        ///< how many tables a walk from the root reads: it stops where the next one is missing
  };
  Lookup look_up(Page page) const;

  /// The page's entry, after making any tables that are missing on the way to it.
  PageTableEntry& make(Page page);

  /// Makes the tables on the way to the huge page that `page` is in.
  void make_for_huge(Page page) { make_tables(page, huge_levels_); }

  /// The small pages of the huge page that `page` would be in.
  PageRange huge_range(Page page) const {
    const Page first{number(page) >> huge_bits_ << huge_bits_};
    return {first, first + (std::uint64_t{1} << huge_bits_)};
  }

  PageTableEntry* find(Page page) const { return entries_.find(page); }

  /// Whether the host has to wait for its own memory in a look-up.
  bool is_large() const { return entries_.is_large(); }

  /// Has the host fetch the entries of some pages, and for those that are absent, the records that a fault will need.
  static constexpr std::size_t kMostToPrefetch = 48;
  void prefetch(std::span<const Page> pages) const;

  /// The page's entry, for the kernel to write in before it maps the page. A walk does not see it until make().
  PageTableEntry& reserve(Page page) { return entries_[page]; }

  template <class Visit>
  void for_each_in(PageRange range, Visit visit) const {
    entries_.for_each_in(range, visit);
  }

  /// Gives the host's memory for the entries back. The modelled tables stay.
  void drop_entries() { entries_ = {}; }

  /// How many tables there are. It is quick to ask.
  std::uint64_t tables() const { return tables_; }

  /// The bytes that the process's own tables take. One flat table for a 64-bit space is too large for an integer sum.
  double bytes() const;

 private:
  struct Level {
    unsigned index_bits;
    unsigned bits_below;  ///< of the page number, used by this level and those under it
    boost::unordered_flat_set<std::uint64_t> tables;
  };

  void make_tables(Page page, unsigned levels);

  std::vector<Level> levels_;
  unsigned huge_bits_;
  unsigned huge_levels_ = 0;  ///< that a walk to a huge page reads
  const HashedTable* hashed_ = nullptr;
  Space owner_{};
  std::uint64_t tables_ = 1;
  Bytes entry_size_;
  PageMap<PageTableEntry> entries_;
};

}  // namespace pagelab
