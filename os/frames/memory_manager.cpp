#include "os/frames/memory_manager.h"

#include <algorithm>
#include <utility>

namespace pagelab {

MemoryManager::MemoryManager(Platform& platform)
    : frames(platform.hardware.memory.user_frames()),
      swap(platform.config.cluster),
      mapper(platform, frames),
      io(platform, frames, swap),
      platform_(platform),
      locked_({platform, frames, mapper, io, oracle}, false) {}

void MemoryManager::make_pools(std::deque<Process>& processes, bool is_global) {
  is_global_ = is_global;
  for (Process& process : processes) {
    if (!is_global || pools_.empty()) {
      Pool& pool = pools_.emplace_back(Pool::Services{platform_, frames, mapper, io, oracle}, is_global);
      pool.start_policy(is_global ? frames.total() : 0, platform_.seed + number(process.id()));
    }
    process.pool = &pools_.back();
  }
}

void MemoryManager::note_marks() {
  std::vector<Mark>& marks = platform_.hw.mmu.marks();
  for (const Mark& mark : marks) note(mark);
  marks.clear();
}

void MemoryManager::note_uses_and_marks(Process& process, std::span<Frame> used) {
  if (!process.pool->needs().uses) return note_marks();
  std::vector<Mark>& marks = platform_.hw.mmu.marks();
  std::size_t told = 0;
  for (const Mark& mark : marks) {
    const std::size_t until = std::clamp<std::size_t>(mark.position + 1, told, used.size());
    note_uses(process, used.subspan(told, until - told));
    told = until;
    note(mark);
  }
  marks.clear();
  note_uses(process, used.subspan(told));
}

void MemoryManager::note(const Mark& mark) {
  FrameRecord& record = frames[mark.frame];
  if (record.unused_prefetch) record.owner->count(Count::prefetches_used);
  record.unused_prefetch = false;
  record.pool->mark(mark.frame, mark.modified);
}

void MemoryManager::note_uses(Process& process, std::span<Frame> used) {
  if (used.empty()) return;
  if (is_global_ && locked_.size() == 0) return process.pool->use_all(used);
  std::size_t own = 0;
  for (const Frame frame : used) {
    const FrameRecord& record = frames[frame];
    if (record.pool == process.pool) {
      used[own++] = record.in_pool;
    } else if (record.in_policy) {
      record.pool->use(frame);
    }
  }
  if (own > 0) process.pool->use_all(used.first(own));
}

void MemoryManager::tick(std::span<Process* const> resident) {
  if (!pools_.front().needs().ticks) return;
  if (is_global_) return pools_.front().tick();
  for (Process* process : resident) process->pool->tick();
}

void MemoryManager::pin(Frame frame) {
  FrameRecord& record = frames[frame];
  ++record.pins;
  record.pool->update_pinned(record);
}

void MemoryManager::unpin(Frame frame) {
  FrameRecord& record = frames[frame];
  --record.pins;
  record.pool->update_pinned(record);
  loosened = true;
}

void MemoryManager::lock(Process& process, PageTableEntry& entry) {
  entry.locked = true;
  ++process.locked_pages;
  ++frames[entry.frame].locks;
  if (frames[entry.frame].pool != &locked_) locked_.take_over(entry.frame);
  if (is_global_) process.pool->set_quota(frames.total() - locked_.size());
}

void MemoryManager::unlock(Process& process, PageTableEntry& entry) {
  entry.locked = false;
  --process.locked_pages;
  if (--frames[entry.frame].locks > 0) return;
  if (is_global_) process.pool->set_quota(frames.total() - locked_.size() + 1);
  hand_to(process, entry.frame);
}

/// Charges a resident frame to the process, and moves it to that process's pool.
void MemoryManager::hand_to(Process& process, Frame frame) {
  FrameRecord& record = frames[frame];
  record.owner = &process;
  if (record.pool == process.pool) return;
  process.pool->take_over(frame);
  process.pool->introduce(frame, process.pool->referenced(record.in_pool) ? Arrival::demand : Arrival::prefetch);
  note_if_overfull(*process.pool);
  loosened = true;
}

bool MemoryManager::evict(Frame frame) {
  FrameRecord& record = frames[frame];
  const bool is_dirty = record.pool->is_dirty(record);
  record.owner->count(Count::evictions);
  record.unused_prefetch = false;
  platform_.tell(Step::evict, *record.owner, record.page.page, frame);
  record.pool->evict(frame);
  mapper.unmap_everywhere(frame);
  return is_dirty;
}

void MemoryManager::launder(std::span<const Frame> clean, std::span<const Frame> dirty) {
  io.write_clustered(dirty);
  for (const Frame frame : clean) frames.give_back(frame);
  for (const Frame frame : dirty) frames.give_back(frame);
  loosened = true;
}

bool MemoryManager::detach(Process& process, PageTableEntry& entry) {
  const Frame frame = entry.frame;
  FrameRecord& record = frames[frame];
  if (entry.locked) unlock(process, entry);
  mapper.unmap(process, entry);
  if (record.mappings.empty()) return true;
  if (record.owner == &process && record.pool != &locked_) hand_to(*record.mappings.oldest().process, frame);
  return false;
}

void MemoryManager::release(Process& process, std::span<const Page> pages) {
  clean_.clear();
  dirty_.clear();
  for (const Page page : pages) {
    PageTableEntry* entry = process.table.find(page);
    if (entry == nullptr || !entry->mapped || entry->locked) continue;
    const Frame frame = entry->frame;
    FrameRecord& record = frames[frame];
    if (record.pins > 0 || !detach(process, *entry)) continue;
    (record.pool->is_dirty(record) ? dirty_ : clean_).push_back(frame);
    record.owner->count(Count::evictions);
    record.unused_prefetch = false;
    platform_.tell(Step::evict, process, page, frame);
    record.pool->remove(frame);
  }
  launder(clean_, dirty_);
}

/// A shared page that no one maps any more stays resident for the rest of its family, as in a page cache.
void MemoryManager::release_on_exit(Process& process) {
  process.table.for_each_mapped([&](Page /*page*/, PageTableEntry& entry) { detach(process, entry); });
  if (process.program.share == Share::copy_on_write) {
    process.own.pages.for_each([&](Page page, const PageRecord& record) {
      if (record.exists) --process.shared->pages[page].copies;
    });
  }
  discard(process.own);
  if (process.shared != nullptr && --process.shared->living == 0) discard(*process.shared);
}

void MemoryManager::discard(AddressSpace& space) {
  space.pages.for_each([&](Page /*page*/, const PageRecord& page) {
    const Frame frame = page.frame;
    if (frame == kNoFrame) return;
    FrameRecord& record = frames[frame];
    if (record.pool == nullptr) {
      frames.reclaim(frame);
    } else {
      record.pool->remove(frame);
    }
    record.unused_prefetch = false;
    frames.forget_page(frame);
    frames.give_back(frame);
  });
  swap.release(space);
  loosened = true;
}

void MemoryManager::on_written(Frame frame) {
  const FrameRecord& record = frames[frame];
  if (record.writes > 0 || record.state == FrameState::filling) return;
  if (record.state == FrameState::laundering) {
    frames.finish_laundering(frame);
  } else {
    record.pool->update_pinned(record);
  }
  loosened = true;
}

void MemoryManager::set_quota(Pool& pool, std::uint64_t quota) {
  loosened = loosened || quota != pool.quota();
  pool.set_quota(quota);
  note_if_overfull(pool);
}

void MemoryManager::note_if_overfull(Pool& pool) {
  if (is_global_ || pool.size() <= pool.quota() || std::exchange(pool.is_listed, true)) return;
  overfull.push_back(&pool);
}

}  // namespace pagelab
