// Finds the events of a trace that no kernel could carry out, before any of them runs.
#pragma once

#include <string>
#include <vector>

#include "base/event.h"
#include "workloads/traces/events/ranges.h"
#include "workloads/traces/metadata.h"

namespace pagelab {

/// A process's events are its program, and a child's may stand before its fork. So some faults show as each event is
/// added, and overlaps show only at the end, when it is known which regions each child starts with.
class EventChecker {
 public:
  /// Messages count places in `place_name`, such as "line".
  EventChecker(std::string place_name, TraceMetadata& metadata)
      : place_name_(std::move(place_name)), metadata_(metadata) {}

  /// Throws InputError, with the cause but not the place.
  void add(const Event& event, std::uint64_t place);

  /// The same for a reference, which is wrong only after the process's exit.
  void add_reference(Space space);

  /// Throws InputError with the place and the cause. Otherwise it puts what it has learnt into the metadata.
  void finish();

  /// The forked processes for which nothing was added.
  std::vector<Space> idle_children() const;

 private:
  /// An event that changes or copies the regions.
  struct Step {
    Event::Kind kind;
    Space child;
    std::uint64_t start, length, destination, place;
  };

  struct Process {
    std::vector<Step> steps;
    std::optional<Space> parent;
    std::uint64_t forked_at = 0;  ///< places count from 1, so 0 is none
    std::uint64_t awaited_at = 0;
    std::uint64_t exited_at = 0;
    bool is_active = false;
    bool is_reached = false;  ///< by check_family()
  };

  Process& process(Space space);
  std::string named(Space space) const;
  void add_fork(const Event& event, std::uint64_t place);
  void add_wait(const Event& event, std::uint64_t place);
  void note_alignment(std::uint64_t value, std::string_view what, std::uint64_t place);
  void check_family(Space root);
  void apply(const Step& step, Ranges& regions) const;  ///< each region is labelled with the place that made it
  [[noreturn]] void refuse_cycle(Space descendant);

  std::string place_name_;
  TraceMetadata& metadata_;
  std::vector<Process> processes_;
  EventFacts facts_;
  std::uint64_t alignment_ = number(EventFacts::kAlignment);  ///< of all starts and offsets so far
};

}  // namespace pagelab
