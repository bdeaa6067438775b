#pragma once

#include "hw/disk/service_model.h"

namespace pagelab {

/// A disk with an arm: seek by distance, rotation by position, transfer by size. Swap starts at cylinder 0, and a
/// track holds what passes the head in one turn.
class HardDisk : public ServiceModel {
 public:
  HardDisk(const DiskConfig& config, PageSize page_size);

  Duration serve(const DiskRequest& request) override;
  DiskOrder order() const override { return config_.order; }
  Cylinder cylinder_of(const DiskRequest& request) const override {
    return Cylinder{cylinder_at(number(request.first))};
  }
  Cylinder arm() const override { return Cylinder{arm_}; }

  Duration seek_time(std::uint64_t distance) const;
  Duration turn() const { return turn_; }

 private:
  /// How long the disk would take to stream from its start to the slot.
  Duration stream_time(std::uint64_t slot) const { return page_time_ * static_cast<std::int64_t>(slot); }
  std::uint64_t cylinder_at(std::uint64_t slot) const;

  DiskConfig config_;
  Duration turn_;
  Duration page_time_;
  double seek_exponent_;
  std::uint64_t arm_ = 0;
};

/// The time to move one page at the configured bandwidth, to the nearest picosecond.
Duration page_transfer_time(const DiskConfig& config, PageSize page_size);

}  // namespace pagelab
