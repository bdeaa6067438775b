// Which sizes of memory `fit` tries. Time does not fall steadily as memory grows: a little more can be slower. So the
// search comes down from above, and the answer is the least size above every size that was too slow.
#pragma once

#include <cstdint>
#include <map>
#include <vector>

namespace pagelab {

class FitSearch {
 public:
  /// With `spare` frames the workload ran at full speed, and used `peak` of them.
  FitSearch(std::uint64_t peak, std::uint64_t spare) : peak_(peak), is_fast_{{spare, true}} {}

  /// The sizes to try now, whose outcomes must all be added before the next call; none at the end.
  std::vector<std::uint64_t> next_sizes() const;

  void add(std::uint64_t frames, bool is_fast_enough) { is_fast_[frames] = is_fast_enough; }

  std::uint64_t answer() const;

 private:
  /// The largest size that was too slow; 0 if none was.
  std::uint64_t slow() const;

  /// Those of `factors` times the answer that have no tried size near them.
  std::vector<std::uint64_t> untried_around(std::initializer_list<double> factors) const;

  std::uint64_t peak_;
  std::map<std::uint64_t, bool> is_fast_;
};

}  // namespace pagelab
