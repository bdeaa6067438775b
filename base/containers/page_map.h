#pragma once

#include <array>
#include <boost/unordered/unordered_flat_map.hpp>
#include <span>

#include "base/containers/arena.h"
#include "base/page_range.h"

namespace pagelab {

/// A sparse array of T indexed by page. Elements never move, and host memory follows the pages touched.
///
/// It is a small page table itself: a hash table finds a directory, and that points to chunks of neighbouring pages. So
/// making one element also makes a few default ones beside it.
template <class T>
class PageMap {
 public:
  T* find(Page page) const {
    if (!is_recent(page)) {
      Chunk* const chunk = *place_of(page);
      if (chunk == nullptr) return nullptr;
      make_recent(*chunk, page);
    }
    return &recent_->items[number(page) % kChunk];
  }

  T& operator[](Page page) {
    if (T* item = find(page)) return *item;
    Directory*& directory = index_[number(page) / kChunk / kDirectory];
    if (directory == nullptr) directory = &directories_.make();
    Chunk& chunk = *((*directory)[number(page) / kChunk % kDirectory] = &chunks_.make());
    make_recent(chunk, page);
    chunk.first = recent_first_;
    return chunk.items[number(page) % kChunk];
  }

  /// Whether it is too large for the host's nearer caches, so that prefetching pays.
  bool is_large() const { return chunks_.size() * sizeof(Chunk) > kHostNearCache; }

  /// Finds the elements of several pages, and has the host fetch them. Its waits for them then overlap. Returns how
  /// many there are.
  template <std::size_t kMost>
  std::size_t fetch(std::span<const Page> pages, std::array<const T*, kMost>& items) const {
    std::array<Chunk* const*, kMost> places{};
    for (std::size_t i = 0; i < pages.size(); ++i) __builtin_prefetch(places[i] = place_of(pages[i]));
    std::size_t count = 0;
    for (std::size_t i = 0; i < pages.size(); ++i) {
      if (*places[i] != nullptr) __builtin_prefetch(items[count++] = &(*places[i])->items[number(pages[i]) % kChunk]);
    }
    return count;
  }

  /// Calls visit(page, element) for every element, in an order that depends only on the order of their making.
  template <class Visit>
  void for_each(Visit visit) const {
    chunks_.for_each([&](Chunk& chunk) {
      for (std::uint64_t i = 0; i < kChunk; ++i) visit(Page{chunk.first + i}, chunk.items[i]);
    });
  }

  /// The same for the elements in `range`. It takes time in proportion to the range or the map, whichever is smaller.
  template <class Visit>
  void for_each_in(PageRange range, Visit visit) const {
    if (range.size() / kChunk >= chunks_.size()) {
      return for_each([&](Page page, T& item) {
        if (range.holds(page)) visit(page, item);
      });
    }
    for (Page page = range.first; page < range.end; page = page + 1) {
      if (T* item = find(page)) visit(page, *item);
    }
  }

 private:
  static constexpr std::uint64_t kChunk = 8;
  static constexpr std::uint64_t kDirectory = 32;

  struct Chunk {
    std::array<T, kChunk> items{};
    std::uint64_t first = 0;
  };

  using Directory = std::array<Chunk*, kDirectory>;

  static constexpr Chunk* kNoChunk = nullptr;

  /// Where the pointer to the page's chunk is.
  Chunk* const* place_of(Page page) const {
    const auto found = index_.find(number(page) / kChunk / kDirectory);
    return found != index_.end() ? &(*found->second)[number(page) / kChunk % kDirectory] : &kNoChunk;
  }

  bool is_recent(Page page) const { return number(page) - recent_first_ < kChunk && recent_ != nullptr; }
  void make_recent(Chunk& chunk, Page page) const {
    recent_ = &chunk;
    recent_first_ = number(page) / kChunk * kChunk;
  }

  mutable Chunk* recent_ = nullptr;  ///< a fault asks for one page several times
  mutable std::uint64_t recent_first_ = 0;
  boost::unordered_flat_map<std::uint64_t, Directory*> index_;
  Arena<Directory> directories_;
  mutable Arena<Chunk> chunks_;
};

}  // namespace pagelab
