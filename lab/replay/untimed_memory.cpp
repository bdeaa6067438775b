#include "lab/replay/untimed_memory.h"

#include <fmt/format.h>
#include <algorithm>

#include "base/errors.h"
#include "os/policy/replacement/policies.h"

namespace pagelab {

UntimedMemory::UntimedMemory(const ReplayPoint& checked_point, const ReplaySettings& settings, Survey& survey)
    : settings_(settings), survey_(survey), prefetch_(checked_point.prefetch == "none" ? "" : checked_point.prefetch) {
  capacity_ = checked_point.frames;
  policy_ = make_policy(checked_point.policy, *this, settings.seed);
  needs_ = policy_->needs();
  if (needs_.future) next_uses_ = survey.first_use;
  result_.legend = policy_->legend();
}

void UntimedMemory::study(std::span<const Reference> block) {
  if (!prefetch_.empty() && prefetcher_of(Space{0}).needs_profile()) show_prefetchers(block, &Prefetcher::study);
}

void UntimedMemory::replay(std::span<const Reference> block, std::span<const PageKey> keys) {
  frames_.resize(survey_.index.size(), kAbsent);
  if (needs_.future) {
    if (position_ + block.size() > survey_.next_use.size()) throw InputError("the trace changed while it was read");
    next_uses_.resize(survey_.index.size(), Survey::kNever);
  }
  if (!settings_.steps) return advance(block, keys);
  if (position_ + block.size() > ReplaySettings::kMostSteps) {
    throw InputError(fmt::format("--steps shows at most {} references; give a shorter trace, or leave --steps out",
                                 ReplaySettings::kMostSteps));
  }
  for (std::size_t i = 0; i < block.size(); ++i) {
    ReplayStep& step = result_.steps.emplace_back(ReplayStep{block[i]});
    advance(block.subspan(i, 1), keys.subspan(i, 1));
    for (std::uint32_t n = 0; n < pages_.size(); ++n)
      step.frames.push_back({page_in(Frame{n}), policy_->describe(Frame{n})});
  }
}

/// Cuts the block at the ticks.
void UntimedMemory::advance(std::span<const Reference> block, std::span<const PageKey> keys) {
  const std::uint64_t tick = settings_.tick.value_or(capacity_);
  while (!block.empty()) {
    const std::size_t count =
        needs_.ticks ? std::min<std::uint64_t>(block.size(), tick - position_ % tick) : block.size();
    reference_all(block.first(count), keys.first(count));
    block = block.subspan(count);
    keys = keys.subspan(count);
    if (!needs_.ticks || position_ % tick != 0) continue;
    policy_->on_tick();
    if (settings_.steps) result_.steps.back().tick = true;
  }
}

void UntimedMemory::reference_all(std::span<const Reference> block, std::span<const PageKey> keys) {
  constexpr std::size_t kAhead = 16;
  std::size_t observed = 0;
  for (std::size_t i = 0; i < block.size(); ++i) {
    if (i + kAhead < block.size()) {
      __builtin_prefetch(&frames_[number(keys[i + kAhead])]);
      if (needs_.future) __builtin_prefetch(&next_uses_[number(keys[i + kAhead])]);
    }
    if (needs_.future) next_uses_[number(keys[i])] = survey_.next_use[position_ + i];
    const Frame frame = frames_[number(keys[i])];
    if (is_resident(keys[i])) {
      const std::uint8_t bits = block[i].access == Access::store ? kReferenced | kModified : kReferenced;
      if (needs_.uses) hits_.push_back(frame);
      if ((bits_[number(frame)] & bits) != bits) mark(frame, bits);
    } else {
      if (!prefetch_.empty()) show_prefetchers(block.subspan(observed, i - observed), &Prefetcher::observe);
      observed = i;
      fault(block[i], keys[i]);
    }
    ++times_[number(block[i].space)];
  }
  position_ += block.size();
  report_hits();
  if (!prefetch_.empty()) show_prefetchers(block.subspan(observed), &Prefetcher::observe);
}

/// The policy hears of the hits so far while the bits are still as those hits found them.
inline void UntimedMemory::mark(Frame frame, std::uint8_t bits) {
  if (needs_.marks) report_hits();
  std::uint8_t& held = bits_[number(frame)];
  result_.prefetches_used += (held & kUnused) != 0 ? 1 : 0;
  held = (held | bits) & ~kUnused;
  if (needs_.marks) policy_->on_mark(frame);
}

inline void UntimedMemory::report_hits() {
  if (hits_.empty()) return;
  policy_->on_uses(hits_);
  hits_.clear();
}

void UntimedMemory::fault(const Reference& reference, PageKey key) {
  report_hits();
  ++result_.faults;
  if (settings_.steps) result_.steps.back().fault = true;
  if (number(reference.space) >= times_.size()) times_.resize(number(reference.space) + 1);
  if (!prefetch_.empty()) prefetch(reference);
  const Frame frame = take_frame({reference.space, reference.page});
  if (frame == kAbsent)
    throw RunError("the policy picked no victim, though a page was evictable; try it with check_policy()");
  const std::uint8_t bits =
      (settings_.load_bit ? kReferenced : 0) | (reference.access == Access::store ? kModified : 0);
  load(frame, {reference.space, reference.page}, key, bits, Arrival::demand);
  for (const Frame arrived : arriving_) bits_[number(arrived)] &= ~kPinned;
  arriving_.clear();
}

/// As in a timed run, the guesses are on their way in until the missing page is, and one frame is left for that page.
void UntimedMemory::prefetch(const Reference& missing) {
  guesses_.clear();
  prefetcher_of(missing.space).guess(missing.page, guesses_);
  for (const Page guess : guesses_) {
    if (arriving_.size() + 1 >= capacity_) return;
    const PageKey key = survey_.index.key_of({missing.space, guess});
    frames_.resize(survey_.index.size(), kAbsent);
    if (is_resident(key)) continue;
    const Frame frame = take_frame({missing.space, guess});
    if (frame == kAbsent) return;
    load(frame, {missing.space, guess}, key, kUnused | kPinned, Arrival::prefetch);
    arriving_.push_back(frame);
    ++result_.prefetches;
    if (settings_.steps) result_.steps.back().prefetched.push_back({missing.space, guess});
  }
}

inline Frame UntimedMemory::take_frame(PageId incoming) {
  if (pages_.size() < capacity_) {
    pages_.emplace_back();
    keys_.emplace_back();
    bits_.emplace_back();
    return Frame{static_cast<std::uint32_t>(pages_.size() - 1)};
  }
  for (;;) {
    const std::uint64_t writes = result_.writes;
    if (const std::optional<Frame> victim = policy_->pick_victim(incoming)) {
      evict(*victim);
      return *victim;
    }
    if (result_.writes == writes) return kAbsent;  // otherwise it waits for a write, which is over already
  }
}

inline void UntimedMemory::evict(Frame frame) {
  if (number(frame) >= pages_.size() || !evictable(frame)) {
    throw RunError("the policy picked a page that cannot leave; try it with check_policy()");
  }
  policy_->on_evict(frame);
  if (modified(frame)) start_write(frame);
  if (settings_.steps) result_.steps.back().victims.push_back(page_in(frame));
}

inline void UntimedMemory::load(Frame frame, PageId page, PageKey key, std::uint8_t bits, Arrival arrival) {
  frames_[number(key)] = frame;
  keys_[number(frame)] = key;
  if (settings_.steps || times_.size() > 1) pages_[number(frame)] = page;
  bits_[number(frame)] = bits;
  policy_->on_load(frame, page, arrival);
}

void UntimedMemory::start_write(Frame frame) {
  if (!modified(frame)) throw RunError("the policy wrote a clean page; try it with check_policy()");
  bits_[number(frame)] &= ~kModified;
  ++result_.writes;
  if (settings_.steps) result_.steps.back().written.push_back(page_in(frame));
}

std::optional<std::uint64_t> UntimedMemory::next_use(Frame frame) {
  const std::uint32_t key = number(keys_[number(frame)]);
  if (key >= next_uses_.size() || next_uses_[key] == Survey::kNever) return std::nullopt;
  return next_uses_[key];
}

void UntimedMemory::show_prefetchers(std::span<const Reference> references,
                                     void (Prefetcher::*show)(std::span<const Reference>)) {
  for (auto start = references.begin(); start != references.end();) {
    const auto end =
        std::find_if(start, references.end(), [&](const Reference& next) { return next.space != start->space; });
    (prefetcher_of(start->space).*show)({start, end});
    start = end;
  }
}

Prefetcher& UntimedMemory::prefetcher_of(Space space) {
  while (prefetchers_.size() <= number(space)) prefetchers_.push_back(make_prefetcher(prefetch_));
  return *prefetchers_[number(space)];
}

}  // namespace pagelab
