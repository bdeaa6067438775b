#include "os/frames/pools.h"

#include <algorithm>
#include <utility>

namespace pagelab {
namespace {

/// The page is being used. If it came on a guess, that was a good one.
void count_guess(FrameRecord& record) {
  const Guess guess = std::exchange(record.guess, Guess::none);
  if (guess != Guess::none)
    record.owner->count(guess == Guess::prefetch ? Count::prefetches_used : Count::readahead_used);
}

}  // namespace

Pools::Pools(const Pool::Services& services, FrameWaiters& waiters)
    : services_(services),
      frames_(services.frames),
      waiters_(waiters),
      marks_(services.platform.mmu().marks()),
      locked_(services, false),
      uncounted_(services, false) {}

void Pools::assign(std::deque<Process>& processes, bool is_global) {
  is_global_ = is_global;
  for (Process& process : processes) {
    if (!is_global || pools_.empty()) {
      Pool& pool = pools_.emplace_back(services_, is_global);
      pool.start_policy(is_global ? frames_.total() : 0, services_.platform.seed + number(process.id));
    }
    process.pool = &pools_.back();
  }
}

void Pools::note_marks() {
  for (const Mark& mark : marks_) note(mark);
  marks_.clear();
}

void Pools::note_uses_and_marks(Pool& pool, std::span<Frame> used) {
  if (!pool.needs().uses) return note_marks();
  std::size_t told = 0;
  for (const Mark& mark : marks_) {
    const std::size_t until = std::clamp<std::size_t>(mark.position + 1, told, used.size());
    note_uses(pool, used.subspan(told, until - told));
    told = until;
    note(mark);
  }
  marks_.clear();
  note_uses(pool, used.subspan(told));
}

void Pools::note_kernel_use(Frame frame, bool modified) {
  count_guess(frames_[frame]);
  frames_[frame].pool->use_by_call(frame, modified);
}

void Pools::note(const Mark& mark) {
  const std::uint32_t frames = mark.is_huge ? 1U << services_.platform.hardware.page_table.huge_bits : 1;
  for (std::uint32_t i = 0; i < frames; ++i) {
    const Frame frame{number(mark.frame) + i};
    count_guess(frames_[frame]);
    frames_[frame].pool->mark(frame, mark.modified);
  }
}

void Pools::note_uses(Pool& pool, std::span<Frame> used) {
  if (used.empty()) return;
  if (is_global_ && locked_.size() + uncounted_.size() == 0) return pool.use_all(used);
  std::size_t own = 0;
  for (const Frame frame : used) {
    const FrameRecord& record = frames_[frame];
    if (!record.in_policy) continue;
    if (record.pool == &pool) {
      used[own++] = record.in_pool;
    } else {
      record.pool->use(frame);
    }
  }
  if (own > 0) pool.use_all(used.first(own));
}

void Pools::tick(std::span<Process* const> resident) {
  if (!needs().ticks) return;
  if (is_global_) return pools_.front().tick();
  for (Process* process : resident) process->pool->tick();
}

void Pools::pin(Frame frame) {
  FrameRecord& record = frames_[frame];
  ++record.pins;
  record.pool->update_pinned(record);
}

void Pools::unpin(Frame frame) {
  FrameRecord& record = frames_[frame];
  --record.pins;
  record.pool->update_pinned(record);
  waiters_.wake();
}

void Pools::lock(Process& process, PageTableEntry& entry) {
  if (!frames_.is_counted(entry.frame)) return;
  entry.locked = true;
  ++process.space.locked_pages;
  ++frames_[entry.frame].locks;
  if (frames_[entry.frame].pool != &locked_) locked_.take_over(entry.frame);
  if (is_global_) process.pool->set_quota(frames_.total() - locked_.size());
}

void Pools::unlock(Process& process, PageTableEntry& entry) {
  entry.locked = false;
  --process.space.locked_pages;
  if (--frames_[entry.frame].locks > 0) return;
  if (is_global_) process.pool->set_quota(frames_.total() - locked_.size() + 1);
  hand_to(process, entry.frame);
}

/// Charges a resident frame to the process, and moves it to that process's pool.
void Pools::hand_to(Process& process, Frame frame) {
  FrameRecord& record = frames_[frame];
  record.owner = &process;
  if (record.pool == process.pool) return;
  process.pool->take_over(frame);
  process.pool->introduce(frame, process.pool->referenced(record.in_pool) ? Arrival::demand : Arrival::prefetch);
  note_if_overfull(*process.pool);
  waiters_.wake();
}

bool Pools::detach(Process& process, PageTableEntry& entry) {
  const Frame frame = entry.frame;
  FrameRecord& record = frames_[frame];
  if (entry.locked) unlock(process, entry);
  services_.mapper.unmap(entry);
  if (record.mappings.empty()) return true;
  if (record.owner == &process && record.pool->has_policy()) hand_to(*record.mappings.oldest().process, frame);
  return false;
}

void Pools::on_written(Frame frame) {
  const FrameRecord& record = frames_[frame];
  if (record.writes > 0) return;
  if (record.state == FrameState::laundering) return frames_.finish_laundering(frame);
  record.pool->update_pinned(record);
  if (record.in_policy && record.pool->scanner() != nullptr)
    record.pool->scanner()->on_written(record.in_pool, record.is_with_reclaimer);
  waiters_.wake();
}

void Pools::set_quota(Pool& pool, std::uint64_t quota) {
  if (quota != pool.quota()) waiters_.wake();
  pool.set_quota(quota);
  note_if_overfull(pool);
}

void Pools::note_if_overfull(Pool& pool) {
  if (!is_global_ && pool.size() > pool.quota() && is_overfull_.insert(&pool).second) overfull_.push_back(&pool);
}

std::optional<Frame> Pools::pick_victim_over_quota(Process& payer) {
  for (std::size_t i = overfull_.size(); i-- > 0;) {
    Pool& pool = *overfull_[i];
    if (pool.size() <= pool.quota()) {
      is_overfull_.erase(&pool);
      overfull_.erase(overfull_.begin() + static_cast<std::ptrdiff_t>(i));
    } else if (const auto victim = pool.pick_victim(std::nullopt, payer)) {
      return victim;
    }
  }
  return std::nullopt;
}

}  // namespace pagelab
