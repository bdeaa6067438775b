#include "os/storage/page_cache.h"

namespace pagelab {

MemoryObject& PageCache::open(const Event& call) {
  MemoryObject*& file = files_[call.file];
  if (file == nullptr) {
    file = &objects_.make(MemoryObject::Kind::file);
    file->file = call.file;
  }
  file->is_code = file->is_code || call.code;
  if (call.file_size) file->end_of_file = pages_touched(0, *call.file_size, platform_.hardware.memory.page_size).end;
  return *file;
}

PageRecord& PageCache::page_of(MemoryObject& file, Page index, Process& user) {
  PageRecord& page = objects_.page_of(file, index);
  // A page may have been written to the disk before its file turned out to be code. It then comes from there.
  if (page.frame == kNoFrame && !page.written && is_always_cached(file)) give_uncounted_frame(page, user);
  return page;
}

PageRecord& PageCache::zero_page(Process& user) {
  if (zeros_ != nullptr) return *zeros_;
  zeros_ = &objects_.page_of(objects_.make(MemoryObject::Kind::zeros, kZerosSpace), Page{});
  give_uncounted_frame(*zeros_, user);
  return *zeros_;
}

void PageCache::give_uncounted_frame(PageRecord& page, Process& user) {
  const Frame frame = frames_.take_uncounted();
  frames_.hold_page(frame, page, user);
  uncounted_.add(frame);
  if (platform_.contents != nullptr) platform_.contents->initialise(frame, page.id(), page.object->file);
}

std::optional<Frame> PageCache::frame_at_hand(MemoryObject& file, Page index, Process& user) {
  const bool is_cached = is_always_cached(file) && index < file.end_of_file;
  const PageRecord* page = is_cached ? &page_of(file, index, user) : file.find(index);
  if (page == nullptr || page->frame == kNoFrame) return std::nullopt;
  const FrameRecord& record = frames_[page->frame];
  const bool is_settled = record.state == FrameState::resident && (record.in_policy || !record.pool->has_policy());
  return is_settled ? std::optional(page->frame) : std::nullopt;
}

}  // namespace pagelab
