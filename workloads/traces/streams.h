// Streams of references made from other streams.
#pragma once

#include "base/reference.h"

namespace pagelab {

/// The references of a batch, with those that condensed ones stand for.
std::uint64_t references_in(const Batch& batch);

/// A condensed reference that stands for fewer `references`, with their share of its instructions.
constexpr Weight cut_to(Weight weight, std::uint32_t references) {
  return {references, static_cast<std::uint32_t>(std::uint64_t{weight.instructions} * references / weight.references)};
}

/// The first `count` references, with those that condensed ones stand for, and the events before the next one.
SourceFactory first_of(SourceFactory open, std::uint64_t count);

/// The stream round and round without end, from its reference number `offset`.
/// If it has events, each lap ends with an `exec` in place of any `exit`. Before the offset only map, unmap, remap and
/// exec take place, and a child whose fork was skipped is not waited for. A stream that has neither references nor
/// `compute` ends after one lap.
SourceFactory looping(SourceFactory open, std::uint64_t offset);

}  // namespace pagelab
