#pragma once

#include <algorithm>
#include <functional>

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
    if (blocks_.empty() || blocks_.back().size() == blocks_.back().capacity()) add_block();
    ++size_;
    return blocks_.back().emplace_back();
  }

  std::size_t size() const { return size_; }

  /// In the order of their making.
  template <class Visit>
  void for_each(Visit visit) {
    for (LargeVector<T>& block : blocks_) std::ranges::for_each(block, std::ref(visit));
  }

 private:
  void add_block() {
    const std::size_t wanted = std::max<std::size_t>(size_, 1);
    blocks_.emplace_back().reserve(wanted * sizeof(T) < kWorthHugePage ? wanted : kHostHugePage / sizeof(T));
  }

  std::vector<LargeVector<T>> blocks_;
  std::size_t size_ = 0;
};

}  // namespace pagelab
