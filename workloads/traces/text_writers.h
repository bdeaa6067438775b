// Traces as text, for people and for other tools.
#pragma once

#include "workloads/traces/metadata.h"
#include "workloads/traces/pgt/chunks.h"

namespace pagelab {

/// Writes a table that reads back as the same trace: `op`, then `address` and `size`, or `page`, or `name`; then
/// `process` if the trace has ids.
void write_csv_trace(RecordSource& records, const pgt::Header& kind, const TraceMetadata& metadata,
                     const pgt::ByteSink& sink);

/// Writes a trace of addresses in the `events` format, with its events and weights.
void write_event_text(RecordSource& records, const TraceMetadata& metadata, const pgt::ByteSink& sink);

/// Writes one decimal page number on each line, and nothing else: what most cache simulators read.
void write_page_numbers(ReferenceSource& references, const pgt::ByteSink& sink);

}  // namespace pagelab
