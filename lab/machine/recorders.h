// Observers that record a run for other tools to show.
#pragma once

#include "lab/machine/timed_run.h"
#include "os/check/observer.h"

namespace pagelab {

/// What a recording has a line for.
struct Tracks {
  std::vector<std::string> threads;  ///< their names, by id
  std::size_t cores = 1;
};

/// Writes the Chrome trace format, which Perfetto opens: each thread's states and faults, the disk's requests, and with
/// several cores what each of them runs.
std::unique_ptr<Observer> make_timeline(const TextSink& sink, const Tracks& tracks, TimeWindow window);

/// A SystemC module that shows the machine as signals, and traces them to a VCD file. `scratch` is a path ending in
/// .vcd that SystemC may write; the file goes to `sink` at the end.
std::unique_ptr<Observer> make_waveform(const TextSink& sink, const std::string& scratch, const Tracks& tracks,
                                        TimeWindow window);

}  // namespace pagelab
