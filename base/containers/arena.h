#pragma once

#include <algorithm>

#include "base/containers/large_vector.h"

namespace pagelab {

/// Makes objects that never move, and live as long as it does. Its blocks double in size up to one of the host's huge
/// pages. So a small arena takes little memory, and a large one does not overrun the host's own TLB.
template <class T>
class Arena {
 public:
  Arena() = default;
  Arena(Arena&&) noexcept = default;
  Arena& operator=(Arena&&) noexcept = default;

  T& make() {
    if (left_in_block_ == 0) add_block();
    ++size_;
    return *(blocks_.back().end() - static_cast<std::ptrdiff_t>(left_in_block_--));
  }

  std::size_t size() const { return size_; }

  /// In the order of their making.
  template <class Visit>
  void for_each(Visit visit) {
    std::size_t left = size_;
    for (LargeVector<T>& block : blocks_) {
      for (std::size_t i = 0; i < block.size() && left > 0; ++i, --left) visit(block[i]);
    }
  }

 private:
  void add_block() {
    const std::size_t wanted = std::max<std::size_t>(size_, 1);
    left_in_block_ = wanted * sizeof(T) < kWorthHugePage ? wanted : kHostHugePage / sizeof(T);
    blocks_.emplace_back(left_in_block_);
  }

  std::vector<LargeVector<T>> blocks_;
  std::size_t size_ = 0;
  std::size_t left_in_block_ = 0;
};

}  // namespace pagelab
