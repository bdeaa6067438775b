#pragma once

#include <deque>
#include <vector>

#include "hw/cpu/cpu_time.h"
#include "hw/disk/service_model.h"

namespace pagelab {

/// Requests waiting and in service. Two requests for one slot, of which either is a write, keep their order.
class DiskQueue {
 public:
  explicit DiskQueue(std::unique_ptr<ServiceModel> model);

  /// Every request that finishes up to `request.submitted` must have been taken by finish() first.
  void submit(const DiskRequest& request);

  Duration next_finish() const;

  /// Moves the requests that finish at `now` to `finished`, and starts others in their place.
  void finish(Duration now, std::vector<DiskRequest>& finished);

  /// Time spent serving up to `now`, as a mean over the channels.
  Duration busy_time(Duration now) const;

 private:
  using Position = std::deque<DiskRequest>::iterator;

  void start_waiting(Duration now);
  void start(DiskRequest request, Duration now);
  bool may_start(const Position& request);

  std::unique_ptr<ServiceModel> model_;
  std::size_t channels_;
  std::deque<DiskRequest> waiting_;  ///< first come, first served
  Elevator elevator_;                ///< instead, on a disk that reorders
  std::vector<DiskRequest> serving_;
  __extension__ __int128 served_ = 0;  ///< picoseconds, summed over channels
};

}  // namespace pagelab
