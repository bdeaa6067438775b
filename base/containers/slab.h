#pragma once

#include <memory>
#include <vector>

namespace pagelab {

/// Hands out objects of one type from large blocks, and reuses those that come back. They never move.
template <class T>
class Slab {
 public:
  T& make(T value) {
    if (free_.empty()) {
      T* block = blocks_.emplace_back(std::make_unique<T[]>(kBlock)).get();
      for (std::size_t i = kBlock; i-- > 0;) free_.push_back(block + i);
    }
    T& object = *free_.back();
    free_.pop_back();
    return object = std::move(value);
  }

  void give_back(T& object) { free_.push_back(&object); }

  std::size_t in_use() const { return blocks_.size() * kBlock - free_.size(); }

 private:
  static constexpr std::size_t kBlock = 256;

  std::vector<std::unique_ptr<T[]>> blocks_;
  std::vector<T*> free_;
};

}  // namespace pagelab
