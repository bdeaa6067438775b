#pragma once

#include "os/policy/load_control/controller.h"

namespace pagelab {

/// How long a controller watches before it judges: the time to read a process's share of memory twice, within bounds.
/// Over less, one process's change of phase would look like thrashing.
Duration watching_period(const Load& load, Duration read_time);

/// A controller that measures paging over a period, and knows nothing of what processes need.
///
/// Faults that fill free frames are no sign of overload. It tries one more process only while the CPU has time to
/// spare, and waits twice as long after each try that fails, since one process too many can make all of them thrash.
class FeedbackController : public LoadController {
 public:
  explicit FeedbackController(const ControllerSetup& setup);

  Verdict judge(const Load& load) final;
  void on_relief(const Load& load) final { start_ = load; }
  bool fits(const Load& load, const Process& /*process*/, std::uint64_t pages) const final {
    return load.free_frames >= pages;
  }
  bool knows_needs() const final { return false; }

 protected:
  struct Period {
    Duration length;
    Duration user;
    Duration paging;
    std::uint64_t major_faults;
  };

  /// The paging in a period, where 1 is as much as the controller allows.
  virtual double paging_level(const Period& period) const = 0;

 private:
  static constexpr double kLight = 2.0 / 3;
  static constexpr double kSpareCpu = 0.05;
  static constexpr unsigned kLeastPatience = 4;
  static constexpr unsigned kMostPatience = 64;

  Duration read_time_;
  /// The rules assume that paging overlaps computing. On zram it does not, so there it counts fourfold.
  double weight_;
  Load start_;
  bool is_trying_ = false;
  unsigned patience_ = kLeastPatience;  ///< periods from an overload to the next try
  unsigned calm_periods_ = 0;
};

}  // namespace pagelab
