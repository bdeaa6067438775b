#pragma once

#include "os/policy/allocation/allocator.h"

namespace pagelab {

/// The machine as a load controller sees it. Times and counts are totals since the start.
struct Load {
  std::span<Process* const> resident;
  bool has_suspended = false;
  bool has_starving = false;  ///< a resident process loses its pages as fast as it gets them
  bool is_loading = false;    ///< the last process to be resumed has yet to show what it needs
  std::uint64_t frames = 0;
  std::uint64_t free_frames = 0;
  Duration now{};
  Duration user{};    ///< summed over the cores
  Duration idle{};    ///< the mean over the cores
  Duration paging{};  ///< the paging device's busy time
  std::uint64_t major_faults = 0;
  std::uint64_t replacements = 0;
};

enum class Verdict : std::uint8_t {
  undecided,    ///< leave things as they are
  overloaded,   ///< suspend a process, by the controller's own rule
  starving,     ///< suspend a process, by the guard against starvation
  steady,       ///< resume one if it fits
  underloaded,  ///< resume one, fit or not
};

/// Says when there are too many processes in memory, or too few. The swapper acts on it.
class LoadController {
 public:
  /// Reads the option `guard`.
  LoadController(Options& options, bool guards_by_default) : guards_(options.flag("guard", guards_by_default)) {}
  virtual ~LoadController() = default;

  /// Asked at each tick.
  virtual Verdict judge(const Load& load) = 0;

  /// A process has left because of an overload.
  virtual void on_relief(const Load& /*load*/) {}

  /// The window, if it needs each process's working set measured.
  virtual std::optional<Window> window() const { return std::nullopt; }

  /// Whether a suspended process, which seemed to need `pages`, has room beside the resident ones.
  virtual bool fits(const Load& load, const Process& process, std::uint64_t pages) const = 0;

  /// Whether fits() knows what processes need, and not just which frames happen to be free. If so, a rotation suspends
  /// until the newcomer fits; if not, it swaps one for one.
  virtual bool knows_needs() const = 0;

 protected:
  /// The guard is no part of any published rule. It is there because under global replacement one process that fits
  /// can keep the CPU busy while all the others page, and the totals then look good.
  bool guard_fires(const Load& load) const { return guards_ && load.has_starving; }

 private:
  bool guards_;
};

struct ControllerSetup {
  Options& options;
  const HardwareConfig& hardware;
  const Allocator& allocator;
};

struct ControllerKind {
  std::string_view name;
  std::string_view summary;
  std::unique_ptr<LoadController> (*make)(const ControllerSetup&);
};

std::span<const ControllerKind> controller_kinds();

/// Null for `none`. Throws InputError for an unknown name or option.
std::unique_ptr<LoadController> make_controller(std::string_view spec, const HardwareConfig& hardware,
                                                const Allocator& allocator);

}  // namespace pagelab
