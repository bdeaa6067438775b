#include <fmt/format.h>
#include <pagelab/error.h>

#include "workloads/generators/generator.h"

namespace pagelab {
namespace {

/// A phase picks uniformly among `locality` neighbouring pages, placed at random. It lasts from half to one and a half
/// times `phase_length`, so that copies do not change phase together.
struct PhasePicker {
  std::uint64_t pages;
  std::uint64_t locality;
  std::uint64_t phase_length;
  Random random;
  std::uint64_t first = 0;
  std::uint64_t left = 0;

  void operator()(std::span<Reference> block) {
    while (!block.empty()) {
      if (left == 0) {
        first = random.below(pages - locality + 1);
        left = (phase_length + 1) / 2 + random.below(phase_length / 2 * 2 + 1);
      }
      const auto part = block.first(std::min<std::uint64_t>(block.size(), left));
      for (Reference& reference : part) reference.page = Page{first + random.below(locality)};
      left -= part.size();
      block = block.subspan(part.size());
    }
  }
};

}  // namespace

Generator make_phases(const Pattern& pattern, PageSize /*page_size*/) {
  if (pattern.locality > pattern.pages) {
    throw InputError(fmt::format("a locality of {} pages does not fit in {}; lower `locality` or raise `pages`",
                                 pattern.locality, pattern.pages));
  }
  return {pattern.pages, pattern.locality, (pattern.phase_length + 1) / 2, [pattern](Random random) {
            return PhasePicker{pattern.pages, pattern.locality, pattern.phase_length, random};
          }};
}

}  // namespace pagelab
