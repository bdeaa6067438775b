#include "hw/disk/service_model.h"

#include <cmath>

#include "base/random.h"
#include "hw/disk/hard_disk.h"

namespace pagelab {
namespace {

class FixedDisk : public ServiceModel {
 public:
  explicit FixedDisk(Duration latency) : latency_(latency) {}

  Duration serve(const DiskRequest& /*request*/) override { return latency_; }

 private:
  Duration latency_;
};

class ExponentialDisk : public ServiceModel {
 public:
  ExponentialDisk(Duration mean, Random random) : mean_(mean), random_(random) {}

  Duration serve(const DiskRequest& /*request*/) override {
    return Duration(std::llround(static_cast<double>(mean_.count()) * random_.exponential()));
  }

 private:
  Duration mean_;
  Random random_;
};

/// Channels wait out their latencies side by side, and the bandwidth is divided evenly among them.
class FlashDisk : public ServiceModel {
 public:
  FlashDisk(const DiskConfig& config, PageSize page_size)
      : config_(config), page_time_(page_transfer_time(config, page_size) * config.channels) {}

  Duration serve(const DiskRequest& request) override {
    const Duration latency = request.direction == Direction::read ? config_.read_latency : config_.write_latency;
    return latency + page_time_ * request.slots;
  }
  std::size_t channels() const override { return config_.channels; }

 private:
  DiskConfig config_;
  Duration page_time_;
};

}  // namespace

std::unique_ptr<ServiceModel> make_service_model(const DiskConfig& disk, PageSize page_size, std::uint64_t seed) {
  switch (disk.model) {
    case DiskKind::exponential: return std::make_unique<ExponentialDisk>(disk.latency, Random(seed, 4));
    case DiskKind::hdd: return std::make_unique<HardDisk>(disk, page_size);
    case DiskKind::ssd: return std::make_unique<FlashDisk>(disk, page_size);
    default: return std::make_unique<FixedDisk>(disk.latency);  // zram is the kernel's work, and leaves the disk idle
  }
}

Duration nominal_read_time(const HardwareConfig& config) {
  const DiskConfig& disk = config.disk;
  const PageSize page_size = config.memory.page_size;
  switch (disk.model) {
    case DiskKind::hdd:
      return disk.seek_mean + HardDisk(disk, page_size).turn() / 2 + page_transfer_time(disk, page_size);
    case DiskKind::ssd: return FlashDisk(disk, page_size).serve({});
    case DiskKind::zram: return disk.read_latency;
    default: return disk.latency;
  }
}

}  // namespace pagelab
