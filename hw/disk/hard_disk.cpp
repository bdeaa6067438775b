#include "hw/disk/hard_disk.h"

#include <cmath>

#include "base/random.h"
#include "base/units.h"

namespace pagelab {
namespace {

/// A seek over the fraction x of the stroke takes min + (max - min) x^a. Between two random cylinders the mean of x^a
/// is 2 / ((a + 1)(a + 2)); this is the a for which the mean seek is the configured one.
double fit_seek_exponent(const DiskConfig& config) {
  const double mean = ratio(config.seek_mean - config.seek_min, config.seek_max - config.seek_min);
  return mean <= 0 ? 1 : (std::sqrt(1 + 8 / mean) - 3) / 2;
}

}  // namespace

Duration page_transfer_time(const DiskConfig& config, PageSize page_size) {
  return Duration(std::llround(1e12 * ratio(number(page_size.bytes()), number(config.bandwidth))));
}

HardDisk::HardDisk(const DiskConfig& config, PageSize page_size)
    : config_(config),
      turn_(Duration(std::chrono::minutes(1)) / static_cast<std::int64_t>(config.rpm)),
      page_time_(page_transfer_time(config, page_size)),
      seek_exponent_(fit_seek_exponent(config)) {}

Duration HardDisk::serve(const DiskRequest& request) {
  const std::uint64_t first = number(request.first);
  const std::uint64_t cylinder = cylinder_at(first);
  const Duration seek = seek_time(std::max(cylinder, arm_) - std::min(cylinder, arm_));
  const Duration rotation = (stream_time(first) % turn_ + turn_ - (request.started + seek) % turn_) % turn_;
  arm_ = cylinder_at(first + request.slots - 1);
  return seek + rotation + page_time_ * request.slots;
}

Duration HardDisk::seek_time(std::uint64_t distance) const {
  if (distance <= 1) return distance == 0 ? Duration{} : config_.seek_min;
  const double share = portable_exp(seek_exponent_ * portable_log(ratio(distance - 1, config_.cylinders - 2)));
  const auto range = static_cast<double>((config_.seek_max - config_.seek_min).count());
  return config_.seek_min + Duration(std::llround(share * range));
}

/// Swap starts at the first cylinder, and files at the middle one.
std::uint64_t HardDisk::cylinder_at(std::uint64_t slot) const {
  const std::uint64_t start = slot >= number(kFirstFileSlot) ? config_.cylinders / 2 : 0;
  const auto track = static_cast<std::uint64_t>(stream_time(slot % number(kFirstFileSlot)) / turn_);
  return (start + track / config_.heads) % config_.cylinders;
}

}  // namespace pagelab
