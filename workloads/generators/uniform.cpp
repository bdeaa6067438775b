#include "workloads/generators/generator.h"

namespace pagelab {

Generator make_uniform(const Pattern& pattern, PageSize /*page_size*/) {
  const std::uint64_t pages = pattern.pages;
  return {pages, pages, 20 * pages, [pages](Random random) {
            return [pages, random](std::span<Reference> block) mutable {
              for (Reference& reference : block) reference.page = Page{random.below(pages)};
            };
          }};
}

}  // namespace pagelab
