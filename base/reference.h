#pragma once

#include <pagelab/types.h>

#include <functional>
#include <memory>
#include <span>

namespace pagelab {

enum class Access : std::uint8_t { load, store, fetch };

/// One use of one page. Its source has already applied the page size, and split accesses that cross pages.
struct Reference {
  Page page{};
  Space space{};  ///< 0, except in a trace that carries process ids: there, 0, 1, ... by first appearance
  Access access = Access::load;
  bool starts_instruction = true;

  friend constexpr bool operator==(const Reference&, const Reference&) = default;
};

/// A stream of references, taken in blocks.
class ReferenceSource {
 public:
  virtual ~ReferenceSource() = default;

  /// The next block, valid until the next call; empty at the end and ever after. Throws InputError on bad input.
  virtual std::span<const Reference> next() = 0;
};

/// Opens the same stream from its start, each time it is called.
using SourceFactory = std::function<std::unique_ptr<ReferenceSource>()>;

}  // namespace pagelab
