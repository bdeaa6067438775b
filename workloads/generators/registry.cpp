#include <array>

#include "workloads/generators/generator.h"

namespace pagelab {

Generator make_uniform(const Pattern& pattern, PageSize page_size);
Generator make_sequential(const Pattern& pattern, PageSize page_size);
Generator make_zipf(const Pattern& pattern, PageSize page_size);
Generator make_hot_cold(const Pattern& pattern, PageSize page_size);
Generator make_phases(const Pattern& pattern, PageSize page_size);
Generator make_matrix(const Pattern& pattern, PageSize page_size);

std::span<const PatternKind> pattern_kinds() {
  static constexpr std::array<PatternKind, 6> kKinds{{
      {"uniform", "Every page is as likely as any other", "pages", make_uniform},
      {"sequential", "Pages in order, round and round", "pages repeat", make_sequential},
      {"zipf", "Page k is used in proportion to 1 / (k + 1)^skew", "pages skew", make_zipf},
      {"hot-cold", "A few pages take most references", "pages hot_pages hot_references", make_hot_cold},
      {"phases", "A locality set that changes now and then, after Denning", "pages locality phase_length", make_phases},
      {"matrix", "A matrix stored by rows, walked by rows or by columns", "rows columns element_size order",
       make_matrix},
  }};
  return kKinds;
}

}  // namespace pagelab
