#include "hw/mmu/tlb.h"

namespace pagelab {

Tlb::Tlb(TlbShape shape, TlbReplacement replacement, Random random)
    : ways_(shape.effective_ways()),
      sets_(ways_ == 0 ? 1 : shape.entries / ways_),
      sets_are_power_of_two_(std::has_single_bit(sets_)),
      replacement_(replacement),
      random_(random),
      entries_(shape.entries) {}

TlbEntry* Tlb::fill(const TlbEntry& entry, std::uint64_t stamp) {
  TlbEntry& way = victim(set_of(entry.page));
  way = entry;
  way.used = way.filled = stamp;
  return &way;
}

TlbEntry& Tlb::victim(std::span<TlbEntry> set) {
  const auto age = replacement_ == TlbReplacement::fifo ? &TlbEntry::filled : &TlbEntry::used;
  TlbEntry* oldest = set.data();
  std::uint64_t least = UINT64_MAX;
  for (TlbEntry& way : set) {
    if (way.rights == 0) return way;
    oldest = way.*age < least ? &way : oldest;
    least = std::min(least, way.*age);
  }
  return replacement_ == TlbReplacement::random ? set[random_.below(ways_)] : *oldest;
}

void Tlb::drop_all(Asid asid) {
  for (TlbEntry& entry : entries_) {
    if (entry.asid == asid) entry.rights = 0;
  }
}

}  // namespace pagelab
