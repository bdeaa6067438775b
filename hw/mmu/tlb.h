#pragma once

#include <span>
#include <vector>

#include "base/random.h"
#include "base/reference.h"
#include "hw/config.h"

namespace pagelab {

struct PageTableEntry;

/// The tag by which a TLB tells address spaces apart.
enum class Asid : std::uint16_t {};

struct TlbEntry {
  static constexpr std::uint8_t right(Access access) {
    return static_cast<std::uint8_t>(1U << static_cast<unsigned>(access));
  }

  static constexpr std::uint64_t kHuge = std::uint64_t{1} << 63;

  Page page{};  ///< for a huge page, its number among huge pages, with kHuge set
  Frame frame{};
  Asid asid{};
  std::uint8_t rights = 0;  ///< the accesses that go straight through; a store only once M is set. 0: an empty way
  std::uint64_t used = 0;   ///< this and the next: stamps, which are 0 only in an empty way
  std::uint64_t filled = 0;
  PageTableEntry* source = nullptr;

  void clear() { used = filled = rights = 0; }

  bool is_huge() const { return (number(page) & kHuge) != 0; }
  bool allows(Access access) const { return (rights & right(access)) != 0; }

  /// Whether the reference is a plain hit on this entry, as a small page.
  bool serves(Asid current, const Reference& reference) const {
    return __builtin_expect(page == reference.page && asid == current && allows(reference.access), 1) != 0;
  }
};

/// A set-associative cache of translations.
class Tlb {
 public:
  Tlb(TlbShape shape, TlbReplacement replacement, Random random);

  bool exists() const { return !entries_.empty(); }

  /// The entry for the page, or null. The caller stamps `used`.
  TlbEntry* find(Asid asid, Page page) {
    for (TlbEntry& entry : set_of(page)) {
      if (entry.page == page && entry.asid == asid && entry.rights != 0) return &entry;
    }
    return nullptr;
  }

  /// Puts `entry` in an empty way of its set, or over the victim. The TLB must exist.
  TlbEntry* fill(const TlbEntry& entry, std::uint64_t stamp);

  void drop(Asid asid, Page page) {
    if (TlbEntry* entry = exists() ? find(asid, page) : nullptr) entry->clear();
  }
  void drop_all(Asid asid);

  std::span<const TlbEntry> entries() const { return entries_; }

  /// The one set in which the page can be, and its ways.
  std::uint64_t set_number(Page page) const {
    return sets_are_power_of_two_ ? number(page) & (sets_ - 1) : number(page) % sets_;
  }
  std::span<TlbEntry> set_of(Page page) { return {entries_.data() + set_number(page) * ways_, ways_}; }

 private:
  TlbEntry& victim(std::span<TlbEntry> set);

  std::size_t ways_;
  std::size_t sets_;
  bool sets_are_power_of_two_;
  TlbReplacement replacement_;
  Random random_;
  std::vector<TlbEntry> entries_;
};

}  // namespace pagelab
