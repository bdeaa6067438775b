#pragma once

#include "workloads/traces/metadata.h"
#include "workloads/traces/pgt/chunks.h"

namespace pagelab::pgt {

/// How hard to compress, as a level of zstd.
enum class Effort { quick = 1, usual = 9 };

/// Writes all of `records` as a .pgt file. `metadata` holds the names and process ids that they have met.
/// The header must declare any events and weights.
void write(RecordSource& records, const Header& header, const TraceMetadata& metadata, Effort effort,
           const ByteSink& sink);

}  // namespace pagelab::pgt
