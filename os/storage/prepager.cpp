#include "os/storage/prepager.h"

namespace pagelab {

Prepager::Prepager(const Parts& parts)
    : platform_(parts.platform),
      frames_(parts.frames),
      mapper_(parts.mapper),
      pools_(parts.pools),
      reclaimer_(parts.reclaimer),
      cache_(parts.cache),
      memory_(parts.memory),
      pager_(parts.pager),
      allocator_(parts.allocator) {}

void Prepager::prefetch(Thread& thread, Page missing) {
  Process& process = thread.process;
  // Guesses share a request with the missing page only where a longer request takes longer. Elsewhere they would be
  // free.
  const DiskKind disk = platform_.hardware.disk.model;
  if (disk == DiskKind::hdd || disk == DiskKind::ssd) pager_.begin_cluster();
  guesses_.clear();
  thread.recent_guesses.begin_fault();
  process.prefetcher->guess(missing, guesses_);
  for (const Page guess : guesses_) {
    if (thread.wait.pages + 1 >= process.pool->capacity()) return;  // a frame must be left for the missing page
    PageRecord* page = guess != missing ? memory_.page_to_anticipate(process, guess) : nullptr;
    if (page == nullptr || page->frame != kNoFrame || !pager_.is_on_disk(*page)) continue;
    allocator_.before_load(process, guess);
    const std::optional<Frame> frame = reclaimer_.take_frame(process, page->id());
    if (!frame) return;
    pager_.load_and_map(thread, *frame, *page, guess);
    frames_[*frame].guess = Guess::prefetch;
    thread.recent_guesses.add(guess);
    process.count(Count::prefetches);
  }
}

void Prepager::prepage(Thread& thread, std::span<const Page> pages) {
  Process& process = thread.process;
  const auto load = [&](bool in_memory) {
    for (const Page address : pages) {
      const PageTableEntry* entry = process.space.table.find(address);
      PageRecord* page = entry == nullptr || !entry->mapped ? memory_.page_to_anticipate(process, address) : nullptr;
      if (page == nullptr || (page->frame != kNoFrame) != in_memory) continue;
      allocator_.before_load(process, address);
      if (!pools_.is_global() && process.pool->size() >= process.pool->quota()) return false;
      if (!in_memory && frames_.free() == 0) return false;
      if (!in_memory) pager_.load_and_map(thread, frames_.take_free(), *page, address);
      if (!in_memory || map_from_memory(process, address, page->frame)) process.count(Count::prepaged);
    }
    return true;
  };
  pager_.begin_cluster();
  if (load(true)) load(false);  // those still in memory go first, or the others would take their frames
  pager_.start_transfers();
}

/// Returns false for a page that is on its way in, or that never leaves.
bool Prepager::map_from_memory(Process& process, Page address, Frame frame) {
  const FrameRecord& record = frames_[frame];
  if (record.pool == nullptr) {
    pager_.take_back(process, frame);
    process.pool->introduce(frame, Arrival::prefetch);
  } else if (!record.in_policy || record.state != FrameState::resident) {
    return false;
  }
  mapper_.map(process, address, frame);
  return true;
}

void Prepager::read_ahead(Process& process, MemoryObject& file, PageRange pages) {
  if (pages.empty() || cache_.is_always_cached(file)) return;
  pager_.begin_cluster();
  for (Page index = pages.first; index < pages.end; index = index + 1) {
    PageRecord& page = cache_.page_of(file, index, process);
    if (page.frame == kNoFrame && !read_in_background(process, page)) return;
  }
}

void Prepager::read_ahead_from_swap(Process& process, PageRange addresses) {
  if (addresses.size() <= 1) return;
  pager_.begin_cluster();
  for (Page address = addresses.first; address < addresses.end; address = address + 1) {
    PageRecord* page = process.space.find_page(address);
    const bool is_in_swap = page != nullptr && page->frame == kNoFrame && page->written && !page->object->is_file();
    if (is_in_swap && !read_in_background(process, *page)) return;
  }
}

/// Returns false if no frame is to be had.
bool Prepager::read_in_background(Process& process, PageRecord& page) {
  const std::optional<Frame> frame = reclaimer_.take_frame(process, page.id());
  if (!frame) return false;
  pager_.load_in_background(process, *frame, page);
  frames_[*frame].guess = Guess::readahead;
  process.count(Count::readahead);
  return true;
}

PageRange Prepager::plan_for_fault(Process& process, Page address, const PageRecord& page) {
  const bool is_file = page.object->is_file();
  const std::uint64_t most = window_limit(process, is_file ? platform_.config.read_around : platform_.config.readahead);
  if (most <= 1) return {};
  if (is_file) {
    const Page first{number(page.index) - std::min(number(page.index), most / 2)};
    return page.frame == kNoFrame ? PageRange{first, std::min(first + most, page.object->end_of_file)} : PageRange{};
  }
  if (!page.written) return {};
  SwapWindow& window = process.space.region_at(address)->swap_window;
  if (page.frame == kNoFrame) return window.on_miss(address, most).within(process.space.neighbourhood_of(address));
  window.on_hit(address, frames_[page.frame].guess == Guess::readahead);
  return {};
}

}  // namespace pagelab
