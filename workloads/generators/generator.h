// Synthetic workloads. A new pattern is one file here and one row in registry.cpp.
#pragma once

#include <string_view>

#include "base/address.h"
#include "base/random.h"
#include "base/reference.h"

namespace pagelab {

enum class MatrixOrder : std::uint8_t { row, column };

/// A pattern's parameters. Each pattern reads those that its row in the table names.
struct Pattern {
  std::uint64_t pages = 100;
  double writes = 0;
  std::uint64_t text_pages = 0;  ///< references to the pages below this are fetches
  std::uint64_t repeat = 1;
  double skew = 1;
  double hot_pages = 0.2;
  double hot_references = 0.8;
  std::uint64_t locality = 20;
  std::uint64_t phase_length = 1'000'000;
  std::uint64_t rows = 1024;
  std::uint64_t columns = 1024;
  Bytes element_size{8};
  MatrixOrder order = MatrixOrder::row;
};

/// Sets the page of each reference in a block, and goes on with the next block at each call.
using PagePicker = std::function<void(std::span<Reference>)>;

/// A pattern made ready for any number of processes.
struct Generator {
  std::uint64_t pages;       ///< it touches pages 0 to pages - 1
  std::uint64_t busy_pages;  ///< about how many it needs at a time
  std::uint64_t period;      ///< about how many references show all that it does
  std::function<PagePicker(Random)> start;
};

struct PatternKind {
  std::string_view name;
  std::string_view summary;
  std::string_view keys;                        ///< besides `writes` and `text_pages`, joined by spaces
  Generator (*make)(const Pattern&, PageSize);  ///< throws InputError
};

std::span<const PatternKind> pattern_kinds();

/// An endless stream. The pages do not depend on `pattern.writes`.
std::unique_ptr<ReferenceSource> generate(const Generator& generator, const Pattern& pattern, std::uint64_t seed,
                                          std::uint64_t stream);

}  // namespace pagelab
