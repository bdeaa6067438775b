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

/// The first empty way, or else the oldest. Each way gets a rank with its number in the low bits, so that the search
/// needs no branch, which the host could not predict.
TlbEntry& Tlb::victim(std::span<TlbEntry> set) {
  constexpr unsigned kWayBits = 16;
  const auto age = replacement_ == TlbReplacement::fifo ? &TlbEntry::filled : &TlbEntry::used;
  std::uint64_t least = UINT64_MAX;
  for (std::size_t way = 0; way < set.size(); ++way) least = std::min(least, set[way].*age << kWayBits | way);
  TlbEntry& first = set[least % (1U << kWayBits)];
  return replacement_ == TlbReplacement::random && first.rights != 0 ? set[random_.below(ways_)] : first;
}

void Tlb::drop_all(Asid asid) {
  for (TlbEntry& entry : entries_) {
    if (entry.asid == asid) entry.clear();
  }
}

}  // namespace pagelab
