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

/// What one process of a stream does.
struct Summary {
  std::uint64_t references = 0;  ///< with those that condensed ones stand for
  std::uint64_t instructions = 0;
  std::uint64_t pages = 0;
  Page lowest{UINT64_MAX};
  Page highest{};
  std::uint64_t digest = 0;  ///< of its references; stored in sweep folders, so the formula must not change
  bool has_events = false;
  std::optional<Space> parent;  ///< the process that forks it
  std::string program;          ///< as its last `exec` names it, or else its parent's at the fork; may be empty
};

/// Reads the stream to its end. The result is indexed by Reference::space, and has a row for each forked child.
/// So in the stream of one process, its own row is the first, and not the last.
std::vector<Summary> summarise(ReferenceSource& source);

}  // namespace pagelab
