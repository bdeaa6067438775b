#pragma once

#include <array>
#include <boost/unordered/unordered_flat_map.hpp>
#include <memory>
#include <vector>

#include "base/page_range.h"

namespace pagelab {

/// A sparse array of T indexed by page. Elements never move, and host memory follows the pages touched.
/// Neighbouring pages share a chunk, so making one element also makes a few default ones beside it.
template <class T>
class PageMap {
 public:
  T* find(Page page) const {
    if (!is_recent(page)) {
      const auto found = index_.find(number(page) / kChunk);
      if (found == index_.end()) return nullptr;
      recent_ = found->second;
    }
    return &recent_->items[number(page) % kChunk];
  }

  T& operator[](Page page) {
    if (is_recent(page)) return recent_->items[number(page) % kChunk];
    Chunk*& chunk = index_[number(page) / kChunk];
    if (chunk == nullptr) {
      chunk = chunks_.emplace_back(std::make_unique<Chunk>()).get();
      chunk->first = number(page) / kChunk * kChunk;
    }
    recent_ = chunk;
    return chunk->items[number(page) % kChunk];
  }

  /// Calls visit(page, element) for every element, in an order that depends only on the order of their making.
  template <class Visit>
  void for_each(Visit visit) const {
    for (const auto& chunk : chunks_) {
      for (std::uint64_t i = 0; i < kChunk; ++i) visit(Page{chunk->first + i}, chunk->items[i]);
    }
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

  struct Chunk {
    std::array<T, kChunk> items{};
    std::uint64_t first = 0;
  };

  bool is_recent(Page page) const { return recent_ != nullptr && number(page) - recent_->first < kChunk; }

  mutable Chunk* recent_ = nullptr;  ///< a fault asks for one page several times
  boost::unordered_flat_map<std::uint64_t, Chunk*> index_;
  std::vector<std::unique_ptr<Chunk>> chunks_;
};

}  // namespace pagelab
