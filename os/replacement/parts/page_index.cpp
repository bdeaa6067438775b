#include "os/replacement/parts/page_index.h"

#include <pagelab/error.h>

#include <utility>

namespace pagelab {

inline PageIndex::Bucket& PageIndex::bucket_of(PageId page) {
  for (std::size_t at = hash_of(page) >> shift_;; at = (at + 1) & (buckets_.size() - 1)) {
    Bucket& bucket = buckets_[at];
    if ((bucket.page == page.page && bucket.space == page.space) || bucket.key == kVacant) return bucket;
  }
}

PageKey PageIndex::add(PageId page) {
  if (size_ == std::size_t{1} << 31) throw InputError("the trace has over 2^31 different pages; use larger pages");
  if (2 * size_ >= buckets_.size()) {
    --shift_;
    for (const Bucket& old : std::exchange(buckets_, std::vector<Bucket>(2 * buckets_.size()))) {
      if (old.key != kVacant) bucket_of({old.space, old.page}) = old;
    }
  }
  const PageKey key{static_cast<std::uint32_t>(size_++)};
  bucket_of(page) = {page.page, page.space, key};
  return key;
}

PageKey PageIndex::key_of(PageId page) {
  const PageKey key = bucket_of(page).key;
  return key == kVacant ? add(page) : key;
}

void PageIndex::keys_of(std::span<const Reference> references, std::vector<PageKey>& keys) {
  constexpr std::size_t kAhead = 24;
  const auto page_at = [&](std::size_t i) { return PageId{references[i].space, references[i].page}; };
  keys.resize(references.size());
  for (std::size_t i = 0; i < references.size(); ++i) {
    if (i + kAhead < references.size()) __builtin_prefetch(&buckets_[hash_of(page_at(i + kAhead)) >> shift_]);
    keys[i] = key_of(page_at(i));
  }
}

}  // namespace pagelab
