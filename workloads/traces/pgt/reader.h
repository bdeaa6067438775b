#pragma once

#include "workloads/traces/input/byte_source.h"
#include "workloads/traces/metadata.h"
#include "workloads/traces/pgt/layout.h"

namespace pagelab::pgt {

/// Whether `head` begins like a .pgt file. Half of the signature will do, so that damage to the rest is called that.
inline bool has_signature(std::string_view head) { return head.starts_with(kSignature.substr(0, 4)); }

Header read_header(std::string_view head);

/// Reads a whole file for its events, and has an EventChecker check them.
void check_events(std::unique_ptr<ByteSource> bytes, TraceMetadata& metadata);

/// The accesses as they were written, with whole addresses and sizes.
std::unique_ptr<RecordSource> read_records(std::unique_ptr<ByteSource> bytes, TraceMetadata& metadata);

/// The same references as paged(read_records()) gives, but several times as fast at pages of 4 KiB and more.
std::unique_ptr<ReferenceSource> read_references(std::unique_ptr<ByteSource> bytes, TraceMetadata& metadata,
                                                 PageSize page_size);

}  // namespace pagelab::pgt
