#include "workloads/traces/streams.h"

#include <bit>
#include <boost/unordered/unordered_flat_set.hpp>
#include <utility>

namespace pagelab {
namespace {

class PrefixSource final : public ReferenceSource {
 public:
  PrefixSource(std::unique_ptr<ReferenceSource> source, std::uint64_t count)
      : source_(std::move(source)), left_(count) {}

  std::span<const Reference> next() override {
    if (left_ == 0) return {};
    const std::span<const Reference> block = source_->next();
    const std::uint64_t count = std::min<std::uint64_t>(block.size(), left_);
    left_ -= count;
    return block.first(count);
  }

 private:
  std::unique_ptr<ReferenceSource> source_;
  std::uint64_t left_;
};

class LoopingSource final : public ReferenceSource {
 public:
  LoopingSource(SourceFactory open, std::uint64_t offset)
      : open_(std::move(open)), source_(open_()), to_skip_(offset) {}

  std::span<const Reference> next() override {
    if (!lap_.empty()) return lap_;
    std::span<const Reference> block = source_->next();
    for (; !block.empty() && to_skip_ >= block.size(); block = source_->next()) to_skip_ -= block.size();
    if (block.empty()) return start_lap();
    return block.subspan(std::exchange(to_skip_, 0));
  }

 private:
  static constexpr std::size_t kShortLap = 4096;

  /// A short stream is kept in memory, as opening it again would take longer than running it.
  std::span<const Reference> start_lap() {
    to_skip_ = 0;
    source_ = open_();
    head_.clear();
    while (head_.size() < kShortLap) {
      const std::span<const Reference> block = source_->next();
      if (block.empty()) return lap_ = head_;
      head_.insert(head_.end(), block.begin(), block.end());
    }
    return head_;
  }

  SourceFactory open_;
  std::unique_ptr<ReferenceSource> source_;
  std::uint64_t to_skip_;
  std::vector<Reference> head_;
  std::span<const Reference> lap_;
};

}  // namespace

SourceFactory first_of(SourceFactory open, std::uint64_t count) {
  return [open = std::move(open), count] { return std::make_unique<PrefixSource>(open(), count); };
}

SourceFactory looping(SourceFactory open, std::uint64_t offset) {
  return [open = std::move(open), offset] { return std::make_unique<LoopingSource>(open, offset); };
}

std::vector<Summary> summarise(ReferenceSource& source) {
  std::vector<Summary> summaries;
  std::vector<boost::unordered_flat_set<Page>> seen;
  for (auto block = source.next(); !block.empty(); block = source.next()) {
    for (const Reference& reference : block) {
      if (number(reference.space) >= summaries.size()) {
        summaries.resize(number(reference.space) + 1);
        seen.resize(summaries.size());
      }
      Summary& summary = summaries[number(reference.space)];
      ++summary.references;
      const std::uint64_t kind = 2U * static_cast<unsigned>(reference.access) + (reference.starts_instruction ? 1 : 0);
      summary.digest = std::rotl((summary.digest ^ number(reference.page)) * 0x9e3779b97f4a7c15 + kind, 29);
      if (!seen[number(reference.space)].insert(reference.page).second) continue;
      ++summary.pages;
      summary.lowest = std::min(summary.lowest, reference.page);
      summary.highest = std::max(summary.highest, reference.page);
    }
  }
  return summaries;
}

}  // namespace pagelab
