#include "os/frames/reclaimer.h"

namespace pagelab {

std::optional<Frame> Reclaimer::take_frame(Process& process, PageId incoming) {
  if (frames_.available() < 0) evict_until_available(process, 0);  // the kernel's own needs have grown
  const Pool& pool = *process.pool;
  const bool has_room = pools_.is_global() || pool.size() < pool.quota();
  if (has_room && frames_.free() > 0) return frames_.take_free();
  if (has_room && available() > 0) return std::nullopt;  // one will be free sooner than a victim's

  const std::optional<Frame> victim = find_victim(process, incoming);
  if (!victim) return std::nullopt;
  ++replacements_;
  if (evict(*victim)) io_.write(*victim);
  frames_.forget_page(*victim);
  return victim;
}

std::optional<Frame> Reclaimer::find_victim(Process& process, PageId incoming) {
  Pool& pool = *process.pool;
  if (pools_.is_global() || pool.size() >= pool.quota()) return pool.pick_victim(incoming, process);

  // It is owed a frame. With more processes than frames, or more working sets than fit, none may be due to it.
  if (const auto victim = pools_.pick_victim_over_quota(process)) return victim;
  return pool.size() > 0 ? pool.pick_victim(incoming, process) : victim_anywhere(process);
}

/// Asks the pools in turn, by going round the frames.
std::optional<Frame> Reclaimer::victim_anywhere(Process& payer) {
  const std::uint64_t frames = frames_.ever_used();
  for (std::uint64_t tried = 0; tried < frames; ++tried) {
    cursor_ = static_cast<std::uint32_t>((cursor_ + 1) % frames);
    const FrameRecord& record = frames_[Frame{cursor_}];
    if (!record.in_policy || !record.pool->evictable(record.in_pool)) continue;
    if (const auto victim = record.pool->pick_victim(std::nullopt, payer)) return victim;
  }
  return std::nullopt;
}

/// Counts a page that is about to leave its pool. Returns whether it is dirty.
bool Reclaimer::note_eviction(Frame frame) {
  FrameRecord& record = frames_[frame];
  record.owner->count(Count::evictions);
  platform_.spend(platform_.config.evict_cost);
  record.guess = Guess::none;
  platform_.tell(Step::evict, *record.owner, *record.page, frame);
  return record.pool->is_dirty(record);
}

/// Unmaps a victim that a policy has picked. Returns whether it is dirty; the caller writes it.
bool Reclaimer::evict(Frame frame) {
  const bool is_dirty = note_eviction(frame);
  frames_[frame].pool->evict(frame);
  mapper_.unmap_everywhere(frame);
  return is_dirty;
}

/// Writes the dirty pages together. All keep their contents on the free list.
void Reclaimer::free_evicted() {
  io_.write_clustered(dirty_);
  for (const Frame frame : clean_) frames_.give_back(frame);
  for (const Frame frame : dirty_) frames_.give_back(frame);
  clean_.clear();
  dirty_.clear();
}

template <class Pick>
void Reclaimer::evict_while(Pick pick) {
  while (const std::optional<Frame> victim = pick()) (evict(*victim) ? dirty_ : clean_).push_back(*victim);
}

void Reclaimer::trim(Process& process, std::uint64_t pages) {
  Pool& pool = *process.pool;
  evict_while([&] { return pool.size() > pages ? pool.pick_victim(std::nullopt, process) : std::nullopt; });
  free_evicted();
}

void Reclaimer::release(Process& process, std::span<const Page> pages) {
  for (const Page page : pages) {
    PageTableEntry* entry = process.space.table.find(page);
    if (entry == nullptr || !entry->mapped || entry->locked) continue;
    const Frame frame = entry->frame;
    if (frames_[frame].pins > 0 || !pools_.detach(process, *entry) || !frames_.is_counted(frame)) continue;
    (note_eviction(frame) ? dirty_ : clean_).push_back(frame);
    frames_[frame].pool->remove(frame);
  }
  free_evicted();
}

void Reclaimer::evict_until_available(Process& cause, std::int64_t frames) {
  evict_while([&]() -> std::optional<Frame> {
    if (frames_.available() + std::ssize(clean_) + std::ssize(dirty_) >= frames) return std::nullopt;
    const std::optional<Frame> victim = pools_.pick_victim_over_quota(cause);
    return victim ? victim : cause.pool->pick_victim(std::nullopt, cause);
  });
  replacements_ += clean_.size() + dirty_.size();
  free_evicted();
}

/// The daemon makes its pass at one go, so it counts the pages that are being written as if they were free.
void Reclaimer::refill(Process& cause) {
  const KernelConfig& config = platform_.config;
  if (batch_for(cause) <= 1 || cause.pool->scanner() == nullptr) {
    return evict_until_available(cause, static_cast<std::int64_t>(config.free_high));
  }
  const auto expected = [&] { return frames_.free() + io_.pages_being_written(); };
  if (expected() >= config.free_low) return;
  daemon_ = {.pass = {.wanted = config.free_high - expected()}};
  reclaim_ = &daemon_;
  while (expected() < config.free_high && cause.pool->scan(daemon_.pass, *this, cause)) continue;
  for (const Frame frame : daemon_.written) frames_[frame].is_with_reclaimer = false;
  io_.submit_held_writes();
}

/// Writes go out at the end of a round, or sooner if there are more than the queue should hold.
Reclaimer::Progress Reclaimer::continue_pass(Thread& thread) {
  Process& process = thread.process;
  DirectReclaim& reclaim = *(reclaim_ = &thread.reclaim);
  if (process.pool->scanner() == nullptr) {
    evict_until_available(process, static_cast<std::int64_t>(reclaim.pass.wanted));
    return Progress::done;
  }
  if (reclaim.written.empty()) reclaim.is_last_step = !process.pool->scan(reclaim.pass, *this, process);
  if (!reclaim.written.empty() && !io_.keep_to_write_depth()) return Progress::throttled;
  for (const Frame frame : reclaim.written) frames_[frame].is_with_reclaimer = false;
  reclaim.written.clear();
  if (!reclaim.pass.is_in_round) io_.submit_held_writes();
  return reclaim.is_last_step ? Progress::done : Progress::goes_on;
}

void Reclaimer::drop(Frame frame) {
  evict(frame);
  frames_.forget_page(frame);
  frames_.give_back(frame);
  ++replacements_;
  ++reclaim_->pass.freed;
}

void Reclaimer::write(Frame frame) {
  mapper_.unmap_everywhere(frame);
  io_.hold_write(frame);
  frames_[frame].is_with_reclaimer = true;
  reclaim_->written.push_back(frame);
  frames_[frame].pool->note_page_out(frame);
}

}  // namespace pagelab
