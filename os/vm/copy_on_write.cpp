#include "os/vm/copy_on_write.h"

namespace pagelab {

bool CopyOnWrite::is_in_memory(const PageRecord& page) const {
  return page.frame != kNoFrame && frames_[page.frame].state != FrameState::filling;
}

/// An anonymous page that was never written back holds what a first touch gives, so a copy can do without it.
bool CopyOnWrite::can_copy_now(const PageRecord& original, bool has_read_it) const {
  if (is_in_memory(original)) return true;
  if (original.written || original.object->is_file()) return false;
  return has_read_it || (original.frame == kNoFrame && !pager_.is_on_disk(original));
}

/// The last process of a family that still uses a page needs no copy of it.
bool CopyOnWrite::can_take_over(const PageRecord& original) const {
  const MemoryObject& object = *original.object;
  if (object.kind != MemoryObject::Kind::shared || original.copies + 1U != object.holders) return false;
  return is_in_memory(original) && frames_[original.frame].in_policy && frames_[original.frame].pins == 0;
}

std::optional<Frame> CopyOnWrite::copy(Thread& thread, Page page, PageRecord& original) {
  Process& process = thread.process;
  const Frame source = is_in_memory(original) ? original.frame : kNoFrame;
  if (can_take_over(original)) {
    pager_.take_over(process, source, memory_.make_copy(process, page, original));
    return source;
  }
  // This may evict the original, or even give its very frame. Either way the contents are still in `source`.
  const std::optional<Frame> frame = reclaimer_.take_frame(process, {memory_.own_object(process).id, page});
  if (frame) pager_.load_copy(thread, *frame, memory_.make_copy(process, page, original), source);
  return frame;
}

}  // namespace pagelab
