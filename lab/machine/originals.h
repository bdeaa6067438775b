#pragma once

#include "lab/machine/sources.h"

namespace pagelab {

/// What a study may assume of a program before it has run.
struct Behaviour {
  std::uint64_t period = 1;      ///< about how many references show all that it does
  std::uint64_t busy_pages = 1;  ///< about how many pages it needs at a time
  Duration io_per_reference{};
  bool has_events = false;  ///< it is a whole program, which has to run from its start
};

/// A program that processes can be copies of: a [[process]], or one process of a trace that carries several.
struct Original {
  const ProcessSpec* spec;
  std::string name;
  std::function<SourceFactory(std::uint64_t stream)> stream;
  Footprint footprint;
  Behaviour behaviour;  ///< with that of the processes which it forks
  std::optional<Pace> pace;

  // For a trace with events. These are places in the list of originals.
  std::size_t first_of_trace = 0;
  std::size_t end_of_trace = 0;
  std::optional<std::size_t> root;  ///< if it is forked: the ancestor that starts by itself
};

/// `needs_summary`: the footprints and behaviours of traces are wanted, which takes a reading of each.
/// `will_repeat`: other runs will read the same traces.
std::vector<Original> originals_of(const Scenario& scenario, Sources& sources, bool needs_summary, bool will_repeat);

}  // namespace pagelab
