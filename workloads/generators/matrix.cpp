#include "workloads/generators/generator.h"

namespace pagelab {
namespace {

/// Two nested loops. Each reference is to the first byte of an element.
struct MatrixPicker {
  struct Loop {
    std::uint64_t count;
    std::uint64_t stride;
    std::uint64_t index = 0;
  };

  Loop outer;
  Loop inner;
  PageSize page_size;

  void operator()(std::span<Reference> block) {
    for (Reference& reference : block) {
      reference.page = page_size.page_of(Address{outer.index * outer.stride + inner.index * inner.stride});
      if (++inner.index < inner.count) continue;
      inner.index = 0;
      outer.index = outer.index + 1 == outer.count ? 0 : outer.index + 1;
    }
  }
};

}  // namespace

Generator make_matrix(const Pattern& pattern, PageSize page_size) {
  const std::uint64_t element = number(pattern.element_size);
  const MatrixPicker::Loop rows{pattern.rows, pattern.columns * element};
  const MatrixPicker::Loop columns{pattern.columns, element};
  const auto picker = pattern.order == MatrixOrder::row ? MatrixPicker{rows, columns, page_size}
                                                        : MatrixPicker{columns, rows, page_size};
  const std::uint64_t elements = pattern.rows * pattern.columns;
  const std::uint64_t pages = number(page_size.page_of(Address{(elements - 1) * element})) + 1;
  return {pages, pages, elements, [picker](Random) { return picker; }};
}

}  // namespace pagelab
