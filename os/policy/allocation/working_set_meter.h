#pragma once

#include <pagelab/options.h>
#include <pagelab/policy.h>

#include <deque>

#include "base/containers/page_map.h"
#include "base/reference.h"
#include "hw/config.h"

namespace pagelab {

/// How far back a working set looks.
struct Window {
  std::uint64_t references = 0;
  Duration time{};  ///< if set, `references` follows it at each tick, at the process's mean cost of a reference
  std::uint64_t ticks = 0;

  /// The default window grows with the set: each page adds this many references, which take as long as one disk read.
  /// A page then stays for as long as it would take to read the whole set back, which keeps a process's time between
  /// faults above the paging time on any disk and for any program.
  std::uint64_t references_per_page = 0;

  /// Reads the options `window` and `ticks`.
  static Window from(Options& options, const HardwareConfig& hardware);
};

/// The pages that one process has used within a window of its own time, whether or not they are in memory.
class WorkingSetMeter {
 public:
  /// `is_shared` is asked as a page joins the set, and may be empty.
  explicit WorkingSetMeter(Window window, std::function<bool(Page)> is_shared = {})
      : window_(window), is_shared_(std::move(is_shared)) {
    ring_.older = ring_.newer = &ring_;
  }
  WorkingSetMeter(const WorkingSetMeter&) = delete;
  WorkingSetMeter& operator=(const WorkingSetMeter&) = delete;

  std::uint64_t size() const { return size_; }
  std::vector<Page> pages() const;

  /// How many of its pages it shares with other processes.
  std::uint64_t shared_size() const { return shared_size_; }

  void observe(std::span<const Reference> references, std::span<const Weight> weights = {});

  /// Takes in a page as if the next reference had used it.
  void admit(Page page);

  /// The process has taken its own copy of the page.
  void unshare(Page page);

  /// A tick fell when the process had come this far.
  void on_tick(ProcessTime time);

  /// How many references can pass before a page may leave.
  std::uint64_t quiet_for() const;

  /// Removes the pages that the window has passed, and appends them to `expired`.
  void expire(std::vector<Page>& expired);

 private:
  struct Node {
    Node* older = nullptr;  ///< null: not in the set
    Node* newer = nullptr;
    std::uint64_t last_use = 0;
    Page page{};
    bool is_shared = false;
    bool is_touched = false;
  };

  Node& node_of(Page page);
  void make_newest(Node& node);
  std::uint64_t span() const;

  Window window_;
  std::function<bool(Page)> is_shared_;
  PageMap<Node> nodes_;
  std::array<Node*, 1024> recent_{};  ///< spares most references the hash look-up
  Node ring_;                         ///< its `newer` is the oldest page
  std::uint64_t size_ = 0;
  std::uint64_t shared_size_ = 0;
  std::uint64_t now_ = 0;
  std::vector<Node*> touched_;
  std::deque<std::uint64_t> ticks_;  ///< the references so far, at each of the last few
  std::uint64_t passed_ = 0;         ///< by ticks: uses up to this reference are outside the window
};

}  // namespace pagelab
