#pragma once

#include "workloads/traces/trace.h"

namespace pagelab {

/// A generator as a trace of page numbers. `spec` is a pattern with its keys, as in `zipf:pages=50:references=1000`.
/// The references are those that `run` gives the first process of a scenario with the same keys and seed.
std::shared_ptr<Trace> trace_from_pattern(const std::string& spec, std::uint64_t seed);

}  // namespace pagelab
