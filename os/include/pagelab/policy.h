// What a page-replacement policy is. The untimed `replay` and the timed kernel run the very same objects.
#pragma once

#include <pagelab/options.h>
#include <pagelab/types.h>

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace pagelab {

/// How far a process has come: its own references, and its own CPU time (zero in `replay`).
struct ProcessTime {
  std::uint64_t references = 0;
  Duration cpu{};
};

/// The frames that one policy manages, as it may see and touch them: all of memory under global replacement, or one
/// process's share under local replacement. Either way they are numbered densely from 0.
class Frames {
 public:
  virtual ~Frames() = default;

  /// The R and M bits.
  bool referenced(Frame frame) const { return (bits_[number(frame)] & kReferenced) != 0; }
  bool modified(Frame frame) const { return (bits_[number(frame)] & kModified) != 0; }

  /// False while the page is pinned, or on its way to or from the disk.
  bool evictable(Frame frame) const { return (bits_[number(frame)] & kPinned) == 0; }

  /// How many pages fit. It is at least 1 and may change; for a while the policy may hold more pages, or fewer.
  std::size_t capacity() const { return capacity_; }

  /// Counts pages that a real kernel would have looked at. Each costs `os.scan_cost`.
  void examine(std::size_t pages = 1) { examined_ += pages; }

  virtual void clear_referenced(Frame frame) = 0;

  /// Starts to write an evictable, modified page back, and clears M. The page stays, but in a timed run it is not
  /// evictable until the write ends.
  virtual void start_write(Frame frame) = 0;

  /// The present time of the process that holds the frame.
  virtual ProcessTime owner_time(Frame frame) const = 0;

  /// When the page will next be used, on a clock that counts references; nothing if never. Needs `Needs::future`.
  virtual std::optional<std::uint64_t> next_use(Frame frame) = 0;

  /// The page's place when all pages are ranked by their uses in the whole workload, from 0 for the most used.
  /// Needs `Needs::profile`.
  virtual std::uint64_t rank(PageId page) = 0;

 protected:
  static constexpr std::uint8_t kReferenced = 1;
  static constexpr std::uint8_t kModified = 2;
  static constexpr std::uint8_t kPinned = 4;

  std::vector<std::uint8_t> bits_;
  std::size_t capacity_ = 1;
  std::uint64_t examined_ = 0;
};

/// What a policy has to be told. What it does not ask for costs nothing.
struct Needs {
  bool uses = false;      ///< on_use(): every reference, which no real kernel sees
  bool ticks = false;     ///< on_tick()
  bool marks = false;     ///< on_mark()
  bool future = false;    ///< Frames::next_use()
  bool profile = false;   ///< Frames::rank()
  bool cpu_time = false;  ///< ProcessTime::cpu, which only a timed run has
};

/// Why a page came in.
enum class Arrival : std::uint8_t {
  demand,    ///< A reference missed it. The load is that reference's one use: no on_use() follows for it.
  prefetch,  ///< Nothing has used it yet.
};

/// A policy picks victims; its host evicts them.
///
/// The host calls on_load() when a page joins, and then exactly one of on_evict() and on_remove() when it leaves.
/// In a timed run other calls come between a pick and the load that it made room for, as the disk takes its time, and
/// the page-out daemon picks with no load to follow.
class Policy {
 public:
  virtual ~Policy() = default;

  virtual Needs needs() const { return {}; }

  virtual void on_load(Frame frame, PageId page, Arrival arrival) = 0;

  /// Chooses an evictable page to leave, to make room for `incoming` if that is known. on_evict() follows at once.
  /// Returns nothing if no page is evictable, or to wait for a write that it has started.
  virtual std::optional<Frame> pick_victim(std::optional<PageId> incoming) = 0;

  /// The page leaves for a reason that is not the policy's, such as an exit.
  virtual void on_remove(Frame frame) = 0;

  /// The page that was just picked leaves. A policy that remembers its victims overrides this.
  virtual void on_evict(Frame frame) { on_remove(frame); }

  /// A reference hit the page.
  virtual void on_use(Frame /*frame*/) {}

  /// Hits come in batches, in order, and always before the next other call. Override this only for speed.
  virtual void on_uses(std::span<const Frame> frames) {
    for (const Frame frame : frames) on_use(frame);
  }

  /// The page's R or M has gone from 0 to 1 since its load, or since the policy cleared it. This tells nothing that a
  /// scan of the bits would not, and spares the host that scan.
  virtual void on_mark(Frame /*frame*/) {}

  /// The clock ticked. After 64 ticks with no other call, further ones may be left out.
  virtual void on_tick() {}

  /// Frames::capacity() has changed.
  virtual void on_resize() {}

  /// For `replay --steps`: the policy's own state for one page, such as its counter.
  virtual std::string describe(Frame /*frame*/) const { return {}; }

  /// One line that says how to read describe().
  virtual std::string legend() const { return {}; }
};

/// What a policy is made from. It reads its options here; one that it does not read is an error.
struct PolicySetup {
  Frames& frames;  ///< outlives the policy
  Options& options;
  std::uint64_t seed;
};

/// A row in the table of policies.
struct PolicyKind {
  std::string name;
  std::string summary;  ///< one line for `pagelab list policies`
  std::function<std::unique_ptr<Policy>(const PolicySetup&)> make;
};

/// Makes a policy usable by name, wherever the built-in ones are. Throws InputError if the name is taken.
void register_policy(PolicyKind kind);

}  // namespace pagelab
