#pragma once

#include <map>
#include <set>

#include "hw/config.h"
#include "hw/disk/request.h"

namespace pagelab {

/// A cylinder of a hard disk.
enum class Cylinder : std::uint64_t {};

/// The requests that wait for a disk's arm, in SSTF or C-LOOK order. Of those that are equally near, the oldest is
/// next. One that conflicts with an older request is held back until that has been taken.
class Elevator {
 public:
  explicit Elevator(DiskOrder order) : order_(order) {}

  bool empty() const { return waiting_.empty(); }
  void add(const DiskRequest& request, Cylinder cylinder);

  /// Removes the request that is next for an arm at `arm`. There must be one.
  DiskRequest take(Cylinder arm);

 private:
  using Age = std::uint64_t;  ///< requests are numbered as they come

  struct Waiting {
    DiskRequest request;
    Cylinder cylinder;
    std::size_t blockers = 0;
  };

  /// The place in a queue that is sorted by cylinder, and then by age.
  struct Stop {
    Cylinder cylinder;
    Age age;
    Slot first;

    friend auto operator<=>(const Stop&, const Stop&) = default;  // NOLINT(modernize-use-nullptr)
  };

  std::set<Stop>::iterator next_stop(Cylinder arm);

  template <class Visit>
  void for_each_conflict(const DiskRequest& request, Visit visit);

  DiskOrder order_;
  std::map<std::pair<Slot, Age>, Waiting> waiting_;
  std::set<Stop> stops_;  ///< of the requests that nothing holds back
  Age next_age_ = 0;
  std::uint32_t longest_ = 1;  ///< request so far, in slots
};

}  // namespace pagelab
