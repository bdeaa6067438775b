#include "lab/analysis/lru_curve.h"

#include <numeric>

namespace pagelab {

void LruCurve::add(std::span<const Reference> references, std::span<const PageKey> keys) {
  references_ += references.size();
  for (std::size_t i = 0; i < references.size(); ++i) {
    const PageKey page = keys[i];
    if (stack_.contains(page)) {
      const std::size_t depth = stack_.position(page);
      ++faults_[depth];
      count_writes(page, depth);
    } else {
      dirty_from_.resize(std::max<std::size_t>(dirty_from_.size(), number(page) + 1), kClean);
      faults_.push_back(0);
      writes_.push_back(0);
    }
    if (references[i].access == Access::store) dirty_from_[number(page)] = 1;
    stack_.touch(page);
  }
}

/// A page that has sunk to `depth` has left every smaller memory, and was written by those in which it was modified.
void LruCurve::count_writes(PageKey page, std::size_t depth) {
  std::uint32_t& dirty_from = dirty_from_[number(page)];
  if (dirty_from >= depth) return;
  ++writes_[dirty_from];
  --writes_[depth];
  dirty_from = static_cast<std::uint32_t>(depth);
}

void LruCurve::finish() {
  for (std::size_t depth = 1; depth <= stack_.size(); ++depth) count_writes(stack_.at(depth), depth);
  std::partial_sum(writes_.begin(), writes_.end(), writes_.begin());
  std::partial_sum(faults_.begin(), faults_.end(), faults_.begin());
  for (std::uint64_t& hits : faults_) hits = references_ - hits;
}

}  // namespace pagelab
