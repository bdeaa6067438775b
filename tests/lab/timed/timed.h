#pragma once

#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "lab/machine/timed_run.h"
#include "lab/machine/workload.h"
#include "lab/scenario/settings.h"

namespace pagelab::test {

/// A scenario from `KEY=VALUE` words. A `|` starts a process, whose keys follow it.
Settings settings_from(std::string_view words);

/// Runs it in a child process, under --check unless told, and gives the result of `run`.
Json timed(std::string_view words, const RunOptions& options = {.check = true, .intervals = 8});

inline Json system_of(std::string_view words) { return timed(words)["system"]; }

/// The same as text, which is quicker to compare.
std::string timed_text(const Scenario& scenario, const RunOptions& options);

/// What is wrong with a result's accounting identities; empty if nothing.
std::string imbalance_of(const Json& result);

}  // namespace pagelab::test
