#pragma once

#include <array>
#include <vector>

#include "hw/mmu/page_table.h"
#include "hw/mmu/tlb.h"

namespace pagelab {

enum class Outcome : std::uint8_t { done, absent, read_only };

/// What one attempt to translate a reference came to, and what it cost.
struct Translation {
  Outcome outcome = Outcome::done;
  Frame frame{};
  bool walked = false;
  bool second_level_hit = false;
  unsigned tables_read = 0;  ///< by the walk, which skips those that the walk cache spares it
  Duration tlb{};
  Duration walk{};
};

/// A run of references that hit a first-level TLB.
struct Hits {
  std::size_t references = 0;
  std::uint64_t instructions = 0;
};

/// The MMU set R, or M too, in an entry for this frame.
struct Mark {
  Frame frame;
  bool modified;
  std::uint16_t position = 0;  ///< of the reference that set it, in its slice
  bool is_huge = false;        ///< it stands for all the frames of the huge page that starts at `frame`
};

/// One core's TLBs and page-table walker: all of the MMU that needs no SystemC.
class Translator {
 public:
  Translator(const HardwareConfig& config, std::uint64_t seed);
  Translator(const Translator&) = delete;
  Translator& operator=(const Translator&) = delete;

  /// Loads the page-table base register and the ASID.
  void activate(const PageTable& table, Asid asid) {
    table_ = &table;
    asid_ = asid;
  }

  Translation translate(const Reference& reference);

  /// The direct interface: does what translate() would for the leading references that simply hit, and writes their
  /// frames. It may stop early, and translate() then takes the next one.
  Hits translate_hits(std::span<const Reference> references, Frame* frames);

  /// The same for one reference. Returns whether it hit.
  bool translate_hit(const Reference& reference, Frame& frame) {
    TlbEntry& entry = *hint(reference);
    if (!entry.serves(asid_, reference)) return false;
    entry.used = ++stamp_;
    frame = entry.frame;
    return true;
  }

  /// Puts the page's translation in the TLBs at no cost, as a fault handler may. It sets R.
  void preload(const Reference& reference);

  /// Has the host fetch what the next references will need of a large table, so that those fetches overlap. It changes
  /// nothing in the model.
  void look_ahead(std::span<const Reference> upcoming) {
    if (left_at_look_ahead_ - upcoming.size() >= kLookAhead && table_->is_large()) prefetch_entries(upcoming);
  }

  /// A quick sign that translate_hits() is worth calling.
  bool is_hinted(const Reference& reference) { return hint(reference)->page == reference.page; }

  Duration hit_latency() const { return config_.latency; }

  /// The name under which the TLBs keep the huge page that `page` is in.
  Page huge_tag(Page page) const { return Page{number(page) >> huge_bits_ | TlbEntry::kHuge}; }

  void invalidate(Asid asid, Page page);
  void flush(Asid asid);

  /// The R and M bits set since the list was last cleared, so that the kernel need not search the tables for them.
  std::vector<Mark>& marks() { return *marks_; }

  /// The cores of a machine keep one list, which is then in the order in which the bits were set.
  void share_marks_with(Translator& other) { marks_ = other.marks_; }

  /// Later marks carry this position.
  void set_position(std::size_t position) { position_ = static_cast<std::uint16_t>(position); }

  std::array<Tlb*, 3> tlbs() { return {&data_, &code_, &second_}; }

 private:
  static constexpr unsigned kHintBits = 11;
  static constexpr std::size_t kLookAhead = PageTable::kMostToPrefetch;

  /// Where in a first-level TLB a page was last seen. A wrong hint costs host time only. A TLB for code has the
  /// upper half of the hints, so that no load is ever served by it.
  TlbEntry*& hint(const Reference& reference) {
    const std::uint64_t hash = (number(reference.page) * 0x9e3779b97f4a7c15) >> (64 - kHintBits);
    return hints_[hash + ((static_cast<unsigned>(reference.access) & code_side_) << (kHintBits - 1))];
  }

  Tlb& first_level_for(Access access) { return access == Access::fetch && code_.exists() ? code_ : data_; }
  TlbEntry* find(Tlb& tlb, Page page) const {
    TlbEntry* entry = tlb.find(asid_, page);
    return entry == nullptr && huge_bits_ != 0 ? tlb.find(asid_, huge_tag(page)) : entry;
  }
  void prefetch_entries(std::span<const Reference> upcoming);
  TlbEntry* fill(Tlb& first, Page page, PageTableEntry& source);
  TlbEntry* refill(Tlb& first, const Reference& reference, Translation& result);
  PageTableEntry* walk(Page page, Translation& result);
  unsigned tables_skipped(Page page, unsigned tables);
  void set_modified(TlbEntry& entry);

  TlbConfig config_;
  Duration level_latency_;
  Duration refill_cost_;
  unsigned huge_bits_;
  Tlb data_;
  Tlb code_;
  Tlb second_;
  Tlb walk_cache_;
  unsigned code_side_;  ///< the bit of Access that sends fetches to hints of their own, if the TLB is split
  TlbEntry uncached_;   ///< the translation in use on a machine with no TLB
  TlbEntry nothing_;
  std::array<TlbEntry*, std::size_t{2} << kHintBits> hints_{};
  std::uint64_t stamp_ = 0;
  const PageTable* table_ = nullptr;
  Asid asid_{};
  std::uint16_t position_ = 0;
  std::size_t left_at_look_ahead_ = 0;  ///< the references that were still to come in their block
  std::vector<Mark> own_marks_;
  std::vector<Mark>* marks_ = &own_marks_;
};

}  // namespace pagelab
