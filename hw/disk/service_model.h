#pragma once

#include <memory>

#include "hw/config.h"
#include "hw/disk/request.h"

namespace pagelab {

/// How long a device takes over a request, once it is the request's turn.
class ServiceModel {
 public:
  virtual ~ServiceModel() = default;

  /// Serves a request from `request.started` on, and returns how long that takes.
  virtual Duration serve(const DiskRequest& request) = 0;

  /// How many requests are served at once.
  virtual std::size_t channels() const { return 1; }

  /// Of the requests that wait, the oldest of those with the lowest rank is next. Asked only if reorders().
  virtual std::uint64_t rank(const DiskRequest& /*request*/) const { return 0; }
  virtual bool reorders() const { return false; }
};

std::unique_ptr<ServiceModel> make_service_model(const HardwareConfig& config, std::uint64_t seed);

/// What the makers' figures say that one page's read takes, with no queue.
Duration nominal_read_time(const HardwareConfig& config);

}  // namespace pagelab
