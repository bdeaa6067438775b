#pragma once

#include "base/containers/arena.h"

namespace pagelab {

/// Hands out objects of one type, and reuses those that come back. They never move.
template <class T>
class Slab {
 public:
  T& make(T value) {
    if (free_.empty()) return objects_.make() = std::move(value);
    T& object = *free_.back();
    free_.pop_back();
    return object = std::move(value);
  }

  void give_back(T& object) { free_.push_back(&object); }

  std::size_t in_use() const { return objects_.size() - free_.size(); }

 private:
  Arena<T> objects_;
  std::vector<T*> free_;
};

}  // namespace pagelab
