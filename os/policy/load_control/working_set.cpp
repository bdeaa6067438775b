#include "os/policy/load_control/controller.h"

namespace pagelab {
namespace {

/// Denning's rule: a process may be in memory only if its working set can be too.
class WorkingSetController : public LoadController {
 public:
  explicit WorkingSetController(const ControllerSetup& setup)
      : LoadController(setup.options, false),
        window_(setup.allocator.window() ? *setup.allocator.window() : Window::from(setup.options, setup.hardware)) {}

  std::optional<Window> window() const override { return window_; }

  Verdict judge(const Load& load) override {
    if (demand(load.resident, nullptr) > load.frames) return Verdict::overloaded;
    return guard_fires(load) ? Verdict::starving : Verdict::steady;
  }

  /// Leaves a margin, or the first page that any set gained would undo the resumption.
  bool fits(const Load& load, const Process& process, std::uint64_t /*pages*/) const override {
    return demand(load.resident, &process) + process.working_set->size() / 8 <= load.frames;
  }
  bool knows_needs() const override { return true; }

 private:
  /// The sum of the sets. A family's shared pages count once, as the most that any member uses.
  static std::uint64_t demand(std::span<Process* const> resident, const Process* newcomer) {
    std::uint64_t pages = 0;
    boost::unordered_flat_map<std::size_t, std::uint64_t> shared;
    const auto add = [&](const Process& process) {
      const WorkingSetMeter& set = *process.working_set;
      pages += set.size() - std::min(set.size(), process.space.locked_pages);
      if (process.program.share == Share::none) return;
      std::uint64_t& counted = shared[process.program.family];
      pages -= std::min({pages, counted, set.shared_size()});
      counted = std::max(counted, set.shared_size());
    };
    for (const Process* process : resident) add(*process);
    if (newcomer != nullptr) add(*newcomer);
    return pages;
  }

  Window window_;
};

}  // namespace

std::unique_ptr<LoadController> make_working_set_controller(const ControllerSetup& setup) {
  return std::make_unique<WorkingSetController>(setup);
}

}  // namespace pagelab
