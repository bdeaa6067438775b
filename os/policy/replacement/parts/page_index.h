#pragma once

#include <span>
#include <vector>

#include "base/containers/large_vector.h"
#include "base/reference.h"

namespace pagelab {

/// A page's number among those that a PageIndex has met: 0, 1, ... by first appearance.
enum class PageKey : std::uint32_t {};

constexpr std::uint32_t number(PageKey key) { return static_cast<std::uint32_t>(key); }

/// Mixes every bit of a page's name into the high bits of the result.
constexpr std::uint64_t hash_of(PageId page) {
  const std::uint64_t mixed = (number(page.page) + number(page.space) * 0xc2b2ae3d27d4eb4f) * 0x9e3779b97f4a7c15;
  return (mixed ^ (mixed >> 32)) * 0xd6e8feb86659fd93;
}

/// Gives pages dense keys, so that all else about them can live in arrays. Low page numbers, which most traces of
/// page numbers keep to, index a two-level table. The others go to a hash table, which is its own because it looks up a
/// block at a time and fetches the buckets ahead of their use.
class PageIndex {
 public:
  std::size_t size() const { return size_; }

  PageKey key_of(PageId page);

  /// Makes `keys` those of the references' pages.
  void keys_of(std::span<const Reference> references, std::vector<PageKey>& keys);

 private:
  static constexpr PageKey kVacant{0xffffffff};

  struct Bucket {
    Page page{};
    Space space{};
    PageKey key = kVacant;
  };

  static constexpr std::uint64_t kLeaf = 256;
  static constexpr std::uint64_t kLowPages = 1 << 22;

  static bool is_low(PageId page) { return page.space == Space{0} && number(page.page) < kLowPages; }
  PageKey& low_key(Page page);
  Bucket& bucket_of(PageId page);
  PageKey find(PageId page);
  PageKey add(PageId page);

  std::vector<std::uint32_t> leaves_;  ///< where each leaf starts in low_keys_; the first leaf stays vacant
  LargeVector<PageKey> low_keys_ = LargeVector<PageKey>(kLeaf, kVacant);
  std::size_t hashed_ = 0;
  LargeVector<Bucket> buckets_ = LargeVector<Bucket>(16);
  unsigned shift_ = 60;
  std::size_t size_ = 0;
};

}  // namespace pagelab
