#include "os/policy/load_control/feedback.h"

#include <utility>

#include "base/units.h"
#include "hw/disk/service_model.h"

namespace pagelab {
namespace {

/// Denning's L = S rule. Over a period, L / S is CPU time over paging time, write-backs included.
class LifetimeController : public FeedbackController {
 public:
  explicit LifetimeController(const ControllerSetup& setup)
      : FeedbackController(setup), least_ratio_(setup.options.real("ratio", 1, 0.001, 1000)) {}

 private:
  double paging_level(const Period& period) const override {
    return least_ratio_ * ratio(period.paging, std::max(period.user, Duration(1)));
  }

  double least_ratio_;
};

/// The 50 % rule. It suspends at a fifth above the target, and so resumes at a fifth below.
class DiskBusyController : public FeedbackController {
 public:
  explicit DiskBusyController(const ControllerSetup& setup)
      : FeedbackController(setup), target_(setup.options.real("target", 0.5, 0.01, 0.8)) {}

 private:
  double paging_level(const Period& period) const override {
    return ratio(period.paging, period.length) / (1.2 * target_);
  }

  double target_;
};

}  // namespace

Duration watching_period(const Load& load, Duration read_time) {
  const std::uint64_t share = load.frames / std::max<std::size_t>(load.resident.size(), 1);
  return read_time * static_cast<std::int64_t>(std::clamp<std::uint64_t>(2 * share, 128, 2048));
}

FeedbackController::FeedbackController(const ControllerSetup& setup)
    : LoadController(setup.options, true),
      read_time_(nominal_read_time(setup.hardware)),
      weight_(setup.hardware.disk.model == DiskKind::zram ? 4 : 1) {}

Verdict FeedbackController::judge(const Load& load) {
  if (load.now - start_.now < watching_period(load, read_time_)) return Verdict::undecided;
  const Load start = std::exchange(start_, load);
  const Period period{load.now - start.now, load.user - start.user, load.paging - start.paging,
                      load.major_faults - start.major_faults};
  const bool lacks_room = 2 * (load.replacements - start.replacements) > period.major_faults;
  const double level = weight_ * paging_level(period);
  const bool breaks_rule = level > 1 && lacks_room;
  if (breaks_rule || guard_fires(load)) {
    if (std::exchange(is_trying_, false)) patience_ = std::min(2 * patience_, kMostPatience);
    calm_periods_ = 0;
    return breaks_rule ? Verdict::overloaded : Verdict::starving;
  }
  if (load.is_loading) return Verdict::undecided;
  ++calm_periods_;
  const bool cpu_has_time = ratio(load.idle - start.idle, period.length) > kSpareCpu;
  if (level > kLight || !cpu_has_time || !load.has_suspended || calm_periods_ < patience_) return Verdict::steady;
  if (std::exchange(is_trying_, true)) patience_ = kLeastPatience;
  calm_periods_ = 0;
  return Verdict::underloaded;
}

std::unique_ptr<LoadController> make_lifetime_controller(const ControllerSetup& setup) {
  return std::make_unique<LifetimeController>(setup);
}

std::unique_ptr<LoadController> make_disk_busy_controller(const ControllerSetup& setup) {
  return std::make_unique<DiskBusyController>(setup);
}

}  // namespace pagelab
