#pragma once

#include <pagelab/types.h>

#include <set>
#include <vector>

namespace pagelab {

/// Follows the free list, to know which aligned runs of frames lie on it whole. With runs of one frame it does nothing.
class FreeRuns {
 public:
  explicit FreeRuns(unsigned bits) : bits_(bits) {}

  std::uint64_t length() const { return std::uint64_t{1} << bits_; }
  bool empty() const { return whole_.empty(); }

  /// The first frame of the lowest.
  Frame lowest() const { return Frame{*whole_.begin() << bits_}; }

  void add(Frame frame) {
    if (bits_ == 0) return;
    const std::uint32_t run = number(frame) >> bits_;
    if (run >= listed_.size()) listed_.resize(run + 1);
    if (++listed_[run] == length()) whole_.insert(run);
  }

  void remove(Frame frame) {
    if (bits_ != 0 && listed_[number(frame) >> bits_]-- == length()) whole_.erase(number(frame) >> bits_);
  }

 private:
  unsigned bits_;
  std::vector<std::uint32_t> listed_;  ///< how many frames of each run are on the list
  std::set<std::uint32_t> whole_;
};

}  // namespace pagelab
