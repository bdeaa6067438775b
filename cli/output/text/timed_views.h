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

/// The first lines of a view, which describe the machine. There are none if the runs share nothing of it.
std::string machine_view(const Json& result);

/// The result's notes, a line each, after a blank one.
std::string notes_view(const Json& result);

}  // namespace pagelab::cli
