#include "lab/replay/untimed_memory.h"

#include <fmt/format.h>
#include <algorithm>

#include "base/errors.h"
#include "base/units.h"
#include "lab/replay/step_order.h"
#include "os/policy/replacement/policies.h"

namespace pagelab {

UntimedMemory::UntimedMemory(const ReplayPoint& checked_point, const ReplaySettings& settings, Survey& survey)
    : settings_(settings), survey_(survey), prefetch_(checked_point.prefetch == "none" ? "" : checked_point.prefetch) {
  capacity_ = checked_point.frames;
  policy_ = make_policy(checked_point.policy, *this, settings.seed);
  needs_ = policy_->needs();
  if (needs_.future) next_uses_ = survey.first_use;
  result_.legend = policy_->legend();
  exposed_ = dynamic_cast<ExposedState*>(policy_.get());
  at_place("--start", [&] { begin_from(settings.start); });
  if (settings_.tick_marks) tick_if_due();
  if (settings_.steps) record_frames(result_.start);
}

/// Fills the frames, and then tells the policy a past that leads to the given state.
void UntimedMemory::begin_from(const StartState& start) {
  if (start.pages.size() > capacity_) {
    throw InputError(fmt::format("{} pages do not fit in {}; list fewer pages, or give more frames", start.pages.size(),
                                 counted(capacity_, "frame")));
  }
  for (const StartPage& given : start.pages) {
    keys_.push_back(survey_.index.key_of(given.page));
    frames_.resize(survey_.index.size(), kAbsent);
    frames_[number(keys_.back())] = Frame{static_cast<std::uint32_t>(pages_.size())};
    pages_.push_back(given.page);
    bits_.push_back((given.referenced.value_or(settings_.load_bit) ? kReferenced : 0) |
                    (given.modified ? kModified : 0));
    times_.resize(std::max<std::size_t>(times_.size(), number(given.page.space) + 1), start.now);
  }
  for (const auto [frame, is_load] : start.history(exposed_ != nullptr && exposed_->has_hand())) {
    if (is_load) policy_->on_load(frame, page_in(frame), Arrival::demand);
    if (!is_load && needs_.uses) policy_->on_use(frame);
  }
  for (std::uint32_t i = 0; exposed_ != nullptr && i < start.pages.size(); ++i) {
    exposed_->set_last_use(Frame{i}, start.pages[i].used);
    if (const auto counter = start.pages[i].counter) exposed_->set_counter(Frame{i}, *counter);
  }
}

ReplayResult UntimedMemory::finish() {
  if (settings_.steps) order_steps(result_, settings_);
  return std::move(result_);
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
  check_step_count(position_ + block.size());
  for (std::size_t i = 0; i < block.size(); ++i) {
    result_.steps.push_back({block[i]});
    advance(block.subspan(i, 1), keys.subspan(i, 1));
    record_frames(result_.steps.back());
  }
}

void UntimedMemory::record_frames(ReplayStep& step) const {
  for (std::uint32_t i = 0; i < pages_.size(); ++i) {
    const Frame frame{i};
    step.frames.emplace_back(ReplayStep::Held{page_in(frame), policy_->describe(frame), i,
                                              exposed_ != nullptr ? exposed_->place_in_queue(frame) : std::nullopt});
  }
}

/// Cuts the block at the ticks.
void UntimedMemory::advance(std::span<const Reference> block, std::span<const PageKey> keys) {
  while (!block.empty()) {
    const std::size_t count = std::min<std::uint64_t>(block.size(), references_until_tick());
    reference_all(block.first(count), keys.first(count));
    block = block.subspan(count);
    keys = keys.subspan(count);
    tick_if_due();
  }
}

std::uint64_t UntimedMemory::references_until_tick() const {
  if (!needs_.ticks) return UINT64_MAX;
  if (const auto& marks = settings_.tick_marks)
    return marks_passed_ < marks->size() ? (*marks)[marks_passed_] - position_ : UINT64_MAX;
  const std::uint64_t period = settings_.tick.value_or(capacity_);
  return period - position_ % period;
}

void UntimedMemory::tick_if_due() {
  if (!needs_.ticks) return;
  std::uint64_t ticks = 0;
  if (settings_.tick_marks) {
    for (; references_until_tick() == 0; ++marks_passed_) ++ticks;
  } else if (position_ % settings_.tick.value_or(capacity_) == 0) {
    ticks = 1;
  }
  for (std::uint64_t i = 0; i < ticks; ++i) policy_->on_tick();
  if (settings_.steps) (result_.steps.empty() ? result_.start : result_.steps.back()).ticks = ticks;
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
      if ((bits_[number(frame)] & bits) != bits) mark(frame, block[i].space, bits);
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
inline void UntimedMemory::mark(Frame frame, Space user, std::uint8_t bits) {
  if (needs_.marks) report_hits();
  std::uint8_t& held = bits_[number(frame)];
  if ((held & kUnused) != 0) {
    ++result_.prefetches_used;
    if (times_[number(user)] == guessed_at_[number(frame)] + 1) ++result_.prefetches_used_next;
  }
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
  const std::size_t process = number(reference.space);
  if (process >= result_.faults_by_process.size()) {
    result_.faults_by_process.resize(process + 1);
    times_.resize(std::max(times_.size(), process + 1), settings_.start.now);
  }
  ++result_.faults_by_process[process];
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
    guessed_at_.resize(pages_.size());
    guessed_at_[number(frame)] = times_[number(missing.space)];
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
