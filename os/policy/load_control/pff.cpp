#include "os/policy/allocation/pff.h"

#include <utility>

#include "base/units.h"
#include "hw/disk/service_model.h"
#include "os/policy/load_control/feedback.h"

namespace pagelab {
namespace {

/// With PFF allocation: suspends when a quota should grow and no frame is spare.
class PffController : public LoadController {
 public:
  PffController(const PffAllocator& allocator, const ControllerSetup& setup)
      : LoadController(setup.options, false), allocator_(allocator), read_time_(nominal_read_time(setup.hardware)) {}

  Verdict judge(const Load& load) override {
    const bool was_refused = std::exchange(refusals_, allocator_.refusals()) != allocator_.refusals();
    const bool breaks_rule = was_refused && allocator_.spare() == 0;
    if (breaks_rule || guard_fires(load)) {
      quiet_from_ = load.now + watching_period(load, read_time_);  // the others need time to grow into the gap
      return breaks_rule ? Verdict::overloaded : Verdict::starving;
    }
    return load.now < quiet_from_ ? Verdict::undecided : Verdict::steady;
  }

  bool fits(const Load& /*load*/, const Process& process, std::uint64_t /*pages*/) const override {
    const std::uint64_t quota = allocator_.quota_of(process);
    return allocator_.spare() >= quota + quota / 8;
  }
  bool knows_needs() const override { return true; }

 private:
  const PffAllocator& allocator_;
  Duration read_time_;
  std::uint64_t refusals_ = 0;
  Duration quiet_from_{};
};

/// With any other allocation there are no quotas to grow, so the fault rate of all processes together decides.
class FaultRateController : public FeedbackController {
 public:
  explicit FaultRateController(const ControllerSetup& setup)
      : FeedbackController(setup),
        upper_(setup.options.real("upper", FaultRateBounds::usual_upper(setup.hardware), 1e-6, 1e12)) {}

 private:
  double paging_level(const Period& period) const override {
    return ratio(period.major_faults, nanoseconds(std::max(period.user, Duration(1))) / 1e9) / upper_;
  }

  double upper_;
};

}  // namespace

std::unique_ptr<LoadController> make_pff_controller(const ControllerSetup& setup) {
  if (const auto* allocator = dynamic_cast<const PffAllocator*>(&setup.allocator)) {
    return std::make_unique<PffController>(*allocator, setup);
  }
  return std::make_unique<FaultRateController>(setup);
}

}  // namespace pagelab
