#include "hw/mmu/hashed_table.h"

#include <algorithm>

namespace pagelab {
namespace {

constexpr std::uint64_t kTagBytes = 8;   // the process and the page, which a radix table need not store
constexpr std::uint64_t kLinkBytes = 4;  // to the next entry of the chain, or from a bucket to the first

}  // namespace

HashedTable::HashedTable(const HardwareConfig& config)
    : is_inverted_(config.page_table.kind == TableKind::inverted),
      buckets_(config.page_table.buckets.value_or(config.memory.frames)),
      frames_(config.memory.frames),
      entry_size_{number(config.page_table.entry_size) + kTagBytes + kLinkBytes} {}

/// Every bit of the page counts, so that no stride of addresses piles up in one bucket.
std::uint64_t HashedTable::bucket_of(PageId page) const {
  constexpr std::uint64_t kOdd = 0x9e3779b97f4a7c15;
  std::uint64_t hash = number(page.page) + (number(page.space) + std::uint64_t{1}) * kOdd;
  for (int round = 0; round < 2; ++round) hash = (hash ^ hash >> 32) * kOdd;
  return (hash ^ hash >> 32) % buckets_;
}

void HashedTable::add(PageId page, Frame frame) {
  auto& chain = chains_[bucket_of(page)];
  chain.push_back(page);
  const bool is_extra = is_inverted_ ? ++mappings_[frame] > 1 : chain.size() > 1;
  if (is_extra) most_extra_entries_ = std::max(most_extra_entries_, ++extra_entries_);
}

void HashedTable::remove(PageId page, Frame frame) {
  const auto chain = chains_.find(bucket_of(page));
  chain->second.erase(std::find(chain->second.begin(), chain->second.end(), page));
  if (is_inverted_ ? --mappings_[frame] > 0 : !chain->second.empty()) --extra_entries_;
  if (chain->second.empty()) chains_.erase(chain);
}

unsigned HashedTable::reads_for(PageId page) const {
  const auto found = chains_.find(bucket_of(page));
  if (found == chains_.end()) return 1;
  const auto& chain = found->second;
  const auto passed = static_cast<std::size_t>(std::find(chain.rbegin(), chain.rend(), page) - chain.rbegin());
  return static_cast<unsigned>(std::min(passed + 1, chain.size())) + (is_inverted_ ? 1 : 0);
}

Bytes HashedTable::bytes() const {
  const std::uint64_t entries = (is_inverted_ ? frames_ : buckets_) + most_extra_entries_;
  return Bytes{entries * number(entry_size_) + (is_inverted_ ? buckets_ * kLinkBytes : 0)};
}

}  // namespace pagelab
