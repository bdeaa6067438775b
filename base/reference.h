#pragma once

#include <pagelab/types.h>

#include <functional>
#include <memory>
#include <span>

#include "base/event.h"

namespace pagelab {

enum class Access : std::uint8_t { load, store, fetch };

constexpr const char* name_of(Access access) {
  return access == Access::load ? "load" : access == Access::store ? "store" : "fetch";
}

/// One use of one page. Its source has already applied the page size, and split accesses that cross pages.
struct Reference {
  Page page{};
  Space space{};  ///< 0, except in a trace that carries process ids: there, 0, 1, ... by first appearance
  Access access = Access::load;
  bool starts_instruction = true;

  friend constexpr bool operator==(const Reference&, const Reference&) = default;
};

/// What a condensed reference stands for: itself, and the work after it that touched only pages seen lately.
struct Weight {
  std::uint32_t references = 1;
  std::uint32_t instructions = 0;

  friend constexpr bool operator==(const Weight&, const Weight&) = default;
};

/// The next piece of a stream: some references, or one event, or at the end neither.
struct Batch {
  std::span<const Reference> references;
  std::span<const Weight> weights;  ///< empty, or one for each reference; none of those then starts an instruction
  const Event* event = nullptr;

  bool is_end() const { return references.empty() && event == nullptr; }
};

/// A stream of references, taken in blocks, with events between the blocks. A reader uses one of the two methods
/// throughout. What they return is valid until the next call. Both throw InputError on bad input.
class ReferenceSource {
 public:
  virtual ~ReferenceSource() = default;

  /// The next block of references, with no events or weights; empty at the end and ever after.
  virtual std::span<const Reference> next() = 0;

  virtual Batch next_batch() { return {next(), {}}; }
};

/// A stream that may have events or weights.
class BatchSource : public ReferenceSource {
 public:
  Batch next_batch() override = 0;

  std::span<const Reference> next() final {
    Batch batch = next_batch();
    while (batch.event != nullptr) batch = next_batch();
    return batch.references;
  }
};

/// Opens the same stream from its start, each time it is called.
using SourceFactory = std::function<std::unique_ptr<ReferenceSource>()>;

}  // namespace pagelab
