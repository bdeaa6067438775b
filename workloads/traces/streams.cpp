#include "workloads/traces/streams.h"

#include <boost/unordered/unordered_flat_set.hpp>
#include <utility>

namespace pagelab {
namespace {

/// The leading references of a batch that together stand for no more than a given count.
struct Prefix {
  std::size_t size = 0;
  std::uint64_t references = 0;
};

Prefix prefix_within(const Batch& batch, std::uint64_t most) {
  if (batch.weights.empty()) {
    const std::uint64_t count = std::min<std::uint64_t>(batch.references.size(), most);
    return {count, count};
  }
  Prefix prefix;
  for (const Weight& weight : batch.weights) {
    if (weight.references > most - prefix.references) break;
    prefix = {prefix.size + 1, prefix.references + weight.references};
  }
  return prefix;
}

Batch part_of(const Batch& batch, std::size_t first, std::size_t count) {
  return {batch.references.subspan(first, count),
          batch.weights.empty() ? batch.weights : batch.weights.subspan(first, count)};
}

class PrefixSource final : public BatchSource {
 public:
  PrefixSource(std::unique_ptr<ReferenceSource> source, std::uint64_t count)
      : source_(std::move(source)), left_(count) {}

  Batch next_batch() override {
    if (has_ended_) return {};
    const Batch batch = source_->next_batch();
    if (batch.event != nullptr) return batch;
    const Prefix prefix = prefix_within(batch, left_);
    left_ -= prefix.references;
    if (prefix.size == batch.references.size()) return batch;
    has_ended_ = true;
    if (left_ == 0) return part_of(batch, 0, prefix.size);

    // The count ends within a condensed reference.
    cut_weights_.assign(batch.weights.begin(), batch.weights.begin() + static_cast<std::ptrdiff_t>(prefix.size) + 1);
    cut_weights_.back() = cut_to(cut_weights_.back(), static_cast<std::uint32_t>(left_));
    return {batch.references.first(cut_weights_.size()), cut_weights_};
  }

 private:
  std::unique_ptr<ReferenceSource> source_;
  std::uint64_t left_;
  std::vector<Weight> cut_weights_;
  bool has_ended_ = false;
};

class LoopingSource final : public BatchSource {
 public:
  LoopingSource(SourceFactory open, std::uint64_t offset)
      : open_(std::move(open)), source_(open_()), to_skip_(offset) {}

  Batch next_batch() override {
    if (!short_lap_.empty()) return {short_lap_, {}};
    while (source_) {
      const Batch batch = source_->next_batch();
      has_events_ |= batch.event != nullptr;
      if (batch.is_end() || (batch.event != nullptr && batch.event->kind == Event::Kind::exit)) {
        if (const Batch first = start_lap(); !first.is_end()) return first;
      } else if (batch.event != nullptr) {
        does_work_ |= batch.event->kind == Event::Kind::compute;
        if (!skips(*batch.event)) return batch;
      } else {
        does_work_ = true;
        has_weights_ |= !batch.weights.empty();
        if (const Batch rest = after_skipping(batch); !rest.is_end()) return rest;
      }
    }
    return {};
  }

 private:
  static constexpr std::size_t kShortLap = 4096;

  /// On the way to the offset, only the events that shape the address space take place.
  bool skips(const Event& event) {
    using enum Event::Kind;
    if (event.kind == wait) return skipped_children_.contains(event.child) || to_skip_ > 0;
    if (to_skip_ == 0) return false;
    if (event.kind == fork) skipped_children_.insert(event.child);
    return event.kind != map && event.kind != unmap && event.kind != remap && event.kind != exec;
  }

  Batch after_skipping(const Batch& batch) {
    if (to_skip_ == 0) return batch;
    const Prefix skipped = prefix_within(batch, to_skip_);
    to_skip_ = skipped.size == batch.references.size() ? to_skip_ - skipped.references : 0;
    return part_of(batch, skipped.size, batch.references.size() - skipped.size);
  }

  /// Returns what comes first in the new lap, if that is known already.
  Batch start_lap() {
    to_skip_ = 0;
    skipped_children_.clear();
    source_ = does_work_ ? open_() : nullptr;
    if (source_ && has_events_) return {.event = &exec_};
    return source_ && !has_weights_ ? read_head() : Batch{};
  }

  /// A short stream is kept in memory, as opening it again would take longer than running it.
  Batch read_head() {
    head_.clear();
    while (head_.size() < kShortLap) {
      const std::span<const Reference> block = source_->next_batch().references;
      if (block.empty()) return {short_lap_ = head_, {}};
      head_.insert(head_.end(), block.begin(), block.end());
    }
    return {head_, {}};
  }

  SourceFactory open_;
  std::unique_ptr<ReferenceSource> source_;  ///< null at the end
  std::uint64_t to_skip_;
  boost::unordered_flat_set<Space> skipped_children_;
  bool does_work_ = false;
  bool has_events_ = false;
  bool has_weights_ = false;
  Event exec_{.kind = Event::Kind::exec};
  std::vector<Reference> head_;
  std::span<const Reference> short_lap_;
};

}  // namespace

std::uint64_t references_in(const Batch& batch) { return prefix_within(batch, UINT64_MAX).references; }

SourceFactory first_of(SourceFactory open, std::uint64_t count) {
  return [open = std::move(open), count] { return std::make_unique<PrefixSource>(open(), count); };
}

SourceFactory looping(SourceFactory open, std::uint64_t offset) {
  return [open = std::move(open), offset] { return std::make_unique<LoopingSource>(open, offset); };
}

}  // namespace pagelab
