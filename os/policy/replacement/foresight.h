// What only an offline policy may know: the future and the profile of a stream. Both take host memory.
#pragma once

#include <memory>
#include <optional>

#include "base/reference.h"

namespace pagelab {

/// The future of one stream of references, read from a second opening of it.
class Foresight {
 public:
  /// A stream that ends is read whole. An `endless` one is read `horizon` references ahead, and a use beyond that
  /// counts as never. So does a use after the first `reach` references, and the reading stops there.
  Foresight(std::unique_ptr<ReferenceSource> source, bool endless, std::uint64_t horizon = 1U << 22,
            std::uint64_t reach = UINT64_MAX);
  ~Foresight();

  /// The index of the first reference to `page` at or after index `position`, which never goes back between calls.
  std::optional<std::uint64_t> next_use(PageId page, std::uint64_t position);

 private:
  class Index;
  std::unique_ptr<Index> index_;
};

/// Ranks pages by their uses.
class Profile {
 public:
  Profile();
  ~Profile();

  void count(PageId page);

  /// From 0 for the most used, ties by first use; after all counting. A page never counted ranks last.
  std::uint64_t rank(PageId page);

 private:
  class Counts;
  std::unique_ptr<Counts> counts_;
};

}  // namespace pagelab
