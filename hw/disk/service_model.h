#pragma once

#include <memory>

#include "hw/disk/elevator.h"

namespace pagelab {

/// How long a device takes over a request, once it is the request's turn.
class ServiceModel {
 public:
  virtual ~ServiceModel() = default;

  /// Serves a request from `request.started` on, and returns how long that takes.
  virtual Duration serve(const DiskRequest& request) = 0;

  /// How many requests are served at once.
  virtual std::size_t channels() const { return 1; }

  /// For a disk that reorders its requests: the rule, where a request lies, and where the arm is.
  virtual DiskOrder order() const { return DiskOrder::fcfs; }
  virtual Cylinder cylinder_of(const DiskRequest& /*request*/) const { return {}; }
  virtual Cylinder arm() const { return {}; }
};

std::unique_ptr<ServiceModel> make_service_model(const DiskConfig& disk, PageSize page_size, std::uint64_t seed);

/// What the makers' figures say that one page's read takes, with no queue.
Duration nominal_read_time(const HardwareConfig& config);

}  // namespace pagelab
