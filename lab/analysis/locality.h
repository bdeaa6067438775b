// What a trace is like, whatever the machine: its footprint, its reuse and its working sets.
#pragma once

#include <vector>

#include "base/address.h"
#include "base/reference.h"

namespace pagelab {

/// Which pages are used when. Rows are bands of the used pages in the order of their addresses, with the gaps closed.
struct AccessMap {
  struct Band {
    PageId first;
    PageId last;
    std::uint64_t pages = 0;
    std::vector<std::uint64_t> touched;  ///< for each column, how many of the band's pages were used
  };

  std::uint64_t references_per_column = 1;
  std::vector<Band> bands;  ///< at most 64, of at most 128 columns
};

struct Locality {
  /// References whose page is at a depth from `least` to `most` in the LRU stack; an immediate repeat is at 1.
  struct Reuse {
    std::uint64_t least, most, references;
  };
  struct WorkingSetSize {
    std::uint64_t window;
    double mean_pages;
    std::uint64_t faults;  ///< references to a page outside the working set
  };
  /// Under LRU.
  struct Lifetime {
    std::uint64_t frames, faults;
    double references_per_fault;
  };
  /// The most used `pages` take `references`.
  struct Concentration {
    std::uint64_t pages, references;
  };

  /// The aligned runs of kPagesInHuge pages that the trace touches.
  struct HugeFill {
    static constexpr std::uint64_t kPagesInHuge = 512;
    std::uint64_t huge_pages = 0;
    std::uint64_t half_full = 0;  ///< those of them of which it uses half or more
  };

  std::uint64_t references = 0, loads = 0, stores = 0, fetches = 0;
  std::uint64_t pages = 0, written_pages = 0, processes = 0;
  std::uint64_t pages_for_half = 0;  ///< the fewest that take half of the references
  std::vector<Reuse> reuse;          ///< first touches are in none
  std::vector<WorkingSetSize> working_set;
  std::vector<Lifetime> lifetime;
  Lifetime knee{};  ///< where a ray from lifetime 1 at no frames touches the curve
  std::vector<Concentration> concentration;
  HugeFill huge_fill;
  AccessMap map;
  std::vector<PageId> short_string;  ///< every reference, if there are at most kShortString

  static constexpr std::size_t kShortString = 100;
};

/// Reads the stream once; memory follows its pages. With no `windows` they are 1, 2, 5, 10, ... up to its length.
/// Events are passed over. A condensed reference counts as immediate repeats of itself, as many as it stands for.
Locality measure_locality(ReferenceSource& source, std::vector<std::uint64_t> windows = {});

/// The working set after each reference: the pages of the last `window`, in the order of their first use there.
std::vector<std::vector<PageId>> working_sets(std::span<const PageId> string, std::uint64_t window);

/// The bytes that paging wastes on a process of `size`: its table of entries, and half of its last page.
struct PageOverhead {
  double table;
  double fragment;
};
PageOverhead page_overhead(Bytes size, Bytes entry, PageSize page);

/// The page size, in bytes, at which that is least: √(2se).
double best_page_bytes(Bytes size, Bytes entry);

}  // namespace pagelab
