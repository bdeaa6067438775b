// Timed results as a person reads them in a terminal.
#pragma once

#include <string>

#include "lab/scenario/scenario.h"

namespace pagelab::cli {

std::string run_view(const Json& result);

/// Of `thrash` or `sweep`.
std::string study_view(const Json& result);

std::string fit_view(const Json& result);

/// A row of `fit` as cells: its memory, frames, slowdown, faults and writes.
std::vector<std::string> fit_cells(const Json& row);

/// The unit in which its charts show memory: its bytes, and its name.
std::pair<double, std::string> fit_unit(const Json& result);

/// `1.10×`
std::string format_slowdown(double slowdown);

/// The keys whose values differ among the runs of a result.
Json varied_in(const Json& result);

/// `textbook: 160 frames of 4 KiB, lru, global allocation, fixed disk`, less the keys in `varied`.
std::string machine_line(const Json& scenario, const Json& varied);

/// A line on the fault rate that slows accesses by a tenth; none if no rate does.
std::string tolerable_rate_view(double access_ns, double fault_ns);

/// The result's notes, a line each, after a blank one.
std::string notes_view(const Json& result);

/// Breaks a sentence into lines that fit a terminal.
std::string wrapped(const std::string& text);

/// How busy the paging device of a run was, as a figure and as the words that go with it: `13.7 %`, `disk busy`.
struct DiskLoad {
  std::string figure;
  std::string label;
};
DiskLoad disk_load(const Json& result);

}  // namespace pagelab::cli
