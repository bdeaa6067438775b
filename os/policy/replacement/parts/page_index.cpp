#include "os/policy/replacement/parts/page_index.h"

#include <pagelab/error.h>

#include <utility>

namespace pagelab {

inline PageIndex::Bucket& PageIndex::bucket_of(PageId page) {
  for (std::size_t at = hash_of(page) >> shift_;; at = (at + 1) & (buckets_.size() - 1)) {
    Bucket& bucket = buckets_[at];
    if ((bucket.page == page.page && bucket.space == page.space) || bucket.key == kVacant) return bucket;
  }
}

inline PageKey& PageIndex::low_key(Page page) {
  const std::size_t leaf = number(page) / kLeaf;
  return low_keys_[(leaf < leaves_.size() ? leaves_[leaf] : 0) + number(page) % kLeaf];
}

inline PageKey PageIndex::find(PageId page) { return is_low(page) ? low_key(page.page) : bucket_of(page).key; }

PageKey PageIndex::add(PageId page) {
  if (size_ == std::size_t{1} << 31) throw InputError("the trace has over 2^31 different pages; use larger pages");
  const PageKey key{static_cast<std::uint32_t>(size_++)};
  if (is_low(page)) {
    const std::size_t leaf = number(page.page) / kLeaf;
    if (leaf >= leaves_.size()) leaves_.resize(leaf + 1);
    if (leaves_[leaf] == 0) {
      leaves_[leaf] = static_cast<std::uint32_t>(low_keys_.size());
      low_keys_.resize(low_keys_.size() + kLeaf, kVacant);
    }
    return low_key(page.page) = key;
  }
  if (2 * hashed_++ >= buckets_.size()) {
    --shift_;
    for (const Bucket& old : std::exchange(buckets_, LargeVector<Bucket>(2 * buckets_.size()))) {
      if (old.key != kVacant) bucket_of({old.space, old.page}) = old;
    }
  }
  bucket_of(page) = {page.page, page.space, key};
  return key;
}

PageKey PageIndex::key_of(PageId page) {
  const PageKey key = find(page);
  return key == kVacant ? add(page) : key;
}

void PageIndex::keys_of(std::span<const Reference> references, std::vector<PageKey>& keys) {
  constexpr std::size_t kAhead = 32;
  const auto page_at = [&](std::size_t i) { return PageId{references[i].space, references[i].page}; };
  keys.resize(references.size());
  for (std::size_t i = 0; i < references.size(); ++i) {
    if (i + kAhead < references.size()) {
      const PageId ahead = page_at(i + kAhead);
      __builtin_prefetch(is_low(ahead) ? &low_key(ahead.page) : &buckets_[hash_of(ahead) >> shift_].key);
    }
    const PageKey key = find(page_at(i));
    keys[i] = key == kVacant ? add(page_at(i)) : key;
  }
}

}  // namespace pagelab
