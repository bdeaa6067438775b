#pragma once

#include <deque>

#include "os/policy/replacement/foresight.h"
#include "os/process/process.h"

namespace pagelab {

/// What no real kernel knows, from a second reading of each program: the future for OPT, and profiles.
class Oracle {
 public:
  /// Reads ahead for whatever the policy and the processes' prefetchers ask for.
  void prepare(std::deque<Process>& processes, const std::deque<AddressSpace>& shared, const Needs& needs);

  void advance(std::uint64_t references) { now_ += references; }

  /// The references of all processes so far.
  std::uint64_t now() const { return now_; }

  /// How many references lie before the page's next use. That is exact for one process. With several, it is as if the
  /// page's users ran from now on with no other between.
  std::optional<std::uint64_t> distance_to_next_use(const PageRef& page);

  std::uint64_t rank(PageId page);

 private:
  std::uint64_t now_ = 0;
  std::deque<Foresight> futures_;  ///< by process
  Profile profile_;
  std::vector<Space> profiled_as_;  ///< by space: a shared page ranks as its first member's does
};

}  // namespace pagelab
