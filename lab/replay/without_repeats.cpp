#include "lab/replay/without_repeats.h"

#include <optional>
#include <utility>
#include <vector>

namespace pagelab {
namespace {

class RepeatDropper final : public ReferenceSource {
 public:
  explicit RepeatDropper(std::unique_ptr<ReferenceSource> source) : source_(std::move(source)) {}

  std::span<const Reference> next() override {
    kept_.clear();
    while (kept_.empty()) {
      const std::span<const Reference> block = source_->next();
      for (const Reference& reference : block) take(reference);
      if (!block.empty()) continue;
      if (run_) kept_.push_back(*run_);
      run_.reset();
      break;
    }
    return kept_;
  }

 private:
  void take(const Reference& reference) {
    if (run_ && run_->page == reference.page && run_->space == reference.space) {
      if (reference.access == Access::store) run_->access = Access::store;
      return;
    }
    if (run_) kept_.push_back(*run_);
    run_ = reference;
  }

  std::unique_ptr<ReferenceSource> source_;
  std::optional<Reference> run_;  ///< held back until its run ends, which may be in a later block
  std::vector<Reference> kept_;
};

}  // namespace

SourceFactory without_repeats(SourceFactory open) {
  return [open = std::move(open)] { return std::make_unique<RepeatDropper>(open()); };
}

}  // namespace pagelab
