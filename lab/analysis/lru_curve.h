#pragma once

#include <vector>

#include "os/policy/replacement/parts/page_index.h"
#include "os/policy/replacement/parts/recency_stack.h"

namespace pagelab {

/// LRU's faults and writes at every memory size from one pass (Mattson, Gecsei, Slutz and Traiger, 1970). A reference
/// at depth d in the recency stack faults in every memory of fewer than d frames.
class LruCurve {
 public:
  void add(std::span<const Reference> references, std::span<const PageKey> keys);

  /// Call this once, after the last add() and before the questions below.
  void finish();

  std::uint64_t faults(std::uint64_t frames) const { return faults_[std::min(frames, stack_.size())]; }
  std::uint64_t writes(std::uint64_t frames) const { return writes_[std::min(frames, stack_.size())]; }

 private:
  static constexpr std::uint32_t kClean = 0xffffffff;

  void count_writes(PageKey page, std::size_t depth);

  RecencyStack<PageKey> stack_;
  std::uint64_t references_ = 0;
  std::vector<std::uint32_t> dirty_from_;  ///< by page: the smallest memory in which it is modified
  std::vector<std::uint64_t> faults_{0};   ///< by size; until finish(), the references at each depth
  std::vector<std::uint64_t> writes_{0};   ///< by size; until finish(), the change from the size before
};

}  // namespace pagelab
