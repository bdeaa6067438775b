#pragma once

#include "workloads/traces/input/file.h"
#include "workloads/traces/metadata.h"
#include "workloads/traces/pgt/chunks.h"

namespace pagelab::pgt {

/// How hard to compress, as a level of zstd. `live` keeps up with a program that is being recorded.
enum class Effort { quick = 1, live = 3, usual = 9 };

/// Writes all of `records` as a .pgt file. `metadata` holds the names and process ids that they have met.
/// The header must declare any events and weights.
void write(RecordSource& records, const Header& header, const TraceMetadata& metadata, Effort effort,
           const ByteSink& sink);

/// Copies a .pgt file, with another CPU time in its header.
void copy_with_cpu_time(File& file, std::optional<Duration> cpu_time, const ByteSink& sink);

}  // namespace pagelab::pgt
