#include "workloads/generators/generator.h"

#include <array>

namespace pagelab {
namespace {

class GeneratedSource final : public ReferenceSource {
 public:
  GeneratedSource(PagePicker picker, const Pattern& pattern, Random random)
      : picker_(std::move(picker)),
        text_pages_(pattern.text_pages),
        store_below_(static_cast<std::uint64_t>(pattern.writes * 0x1p32)),
        random_(random) {}

  std::span<const Reference> next() override {
    picker_(block_);
    if (store_below_ > 0) choose_stores();
    if (text_pages_ > 0) mark_fetches();
    return block_;
  }

 private:
  void choose_stores() {
    const auto access = [&](std::uint64_t bits) { return bits < store_below_ ? Access::store : Access::load; };
    Random random = random_;
    for (std::size_t i = 0; i < block_.size(); i += 2) {
      const std::uint64_t bits = random.bits();
      block_[i].access = access(bits >> 32);
      block_[i + 1].access = access(bits & UINT32_MAX);
    }
    random_ = random;
  }

  void mark_fetches() {
    for (Reference& reference : block_) {
      const Access data = store_below_ > 0 ? reference.access : Access::load;
      reference.starts_instruction = number(reference.page) < text_pages_;
      reference.access = reference.starts_instruction ? Access::fetch : data;
    }
  }

  PagePicker picker_;
  std::uint64_t text_pages_;
  std::uint64_t store_below_;
  Random random_;
  std::array<Reference, 256> block_{};
};

}  // namespace

std::unique_ptr<ReferenceSource> generate(const Generator& generator, const Pattern& pattern, std::uint64_t seed,
                                          std::uint64_t stream) {
  return std::make_unique<GeneratedSource>(generator.start(Random(seed, 2 * stream)), pattern,
                                           Random(seed, 2 * stream + 1));
}

}  // namespace pagelab
