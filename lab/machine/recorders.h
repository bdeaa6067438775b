// Observers that record a run for other tools to show.
#pragma once

#include "lab/machine/timed_run.h"
#include "os/check/observer.h"

namespace pagelab {

/// Writes the Chrome trace format, which Perfetto opens: each process's states and faults, and the disk's requests.
std::unique_ptr<Observer> make_timeline(const TextSink& sink, const std::vector<std::string>& names, TimeWindow window);

/// A SystemC module that shows the machine as signals, and traces them to a VCD file. `scratch` is a path ending in
/// .vcd that SystemC may write; the file goes to `sink` at the end.
std::unique_ptr<Observer> make_waveform(const TextSink& sink, const std::string& scratch,
                                        const std::vector<std::string>& names, TimeWindow window);

}  // namespace pagelab
