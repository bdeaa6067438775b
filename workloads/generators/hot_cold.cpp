#include <pagelab/error.h>

#include <algorithm>
#include <cmath>

#include "workloads/generators/generator.h"

namespace pagelab {

Generator make_hot_cold(const Pattern& pattern, PageSize /*page_size*/) {
  if (pattern.pages < 2) throw InputError("hot-cold needs a hot page and a cold one; raise `pages` to 2 or more");
  const auto share = static_cast<std::uint64_t>(std::llround(pattern.hot_pages * static_cast<double>(pattern.pages)));
  const std::uint64_t hot = std::clamp<std::uint64_t>(share, 1, pattern.pages - 1);
  const std::uint64_t cold = pattern.pages - hot;
  const double chance = pattern.hot_references;
  return {pattern.pages, pattern.pages, 200 * pattern.pages, [=](Random random) {
            return [=](std::span<Reference> block) mutable {
              for (Reference& reference : block) {
                reference.page = Page{random.unit() < chance ? random.below(hot) : hot + random.below(cold)};
              }
            };
          }};
}

}  // namespace pagelab
