#include "workloads/generators/generator.h"

namespace pagelab {
namespace {

struct SequentialPicker {
  std::uint64_t pages;
  std::uint64_t repeat;
  std::uint64_t page = 0;
  std::uint64_t uses = 0;

  void operator()(std::span<Reference> block) {
    for (Reference& reference : block) {
      reference.page = Page{page};
      if (++uses < repeat) continue;
      uses = 0;
      page = page + 1 == pages ? 0 : page + 1;
    }
  }
};

}  // namespace

Generator make_sequential(const Pattern& pattern, PageSize /*page_size*/) {
  const SequentialPicker picker{pattern.pages, pattern.repeat};
  return {pattern.pages, pattern.pages, pattern.pages * pattern.repeat, [picker](Random) { return picker; }};
}

}  // namespace pagelab
