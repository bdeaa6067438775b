#include "os/frames/frame_table.h"

#include <utility>

namespace pagelab {

Frame FrameTable::take_free() {
  const bool head_is_empty = head_ != kNoFrame && (*this)[head_].page == nullptr;
  if (!head_is_empty && used_ < total_) return make_record(used_++);
  const Frame frame = head_;
  unlink(frame);
  forget_page(frame);
  if (head_ != kNoFrame && (*this)[head_].next != kNoFrame) prefetch((*this)[head_].next);
  return frame;
}

Frame FrameTable::make_record(std::uint32_t frame) {
  const std::size_t chunk = frame / kChunk;
  if (chunk >= chunks_.size()) chunks_.resize(chunk + 1);
  if (chunks_[chunk] == nullptr) chunks_[chunk] = records_.make().data();
  return Frame{frame};
}

/// Frames that were never used are not on the list yet. They join it here, a run at a time, lowest at the head.
bool FrameTable::has_free_run() {
  while (runs_.empty()) {
    const std::uint32_t first = used_;
    const std::uint64_t end = (used_ / runs_.length() + 1) * runs_.length();
    if (end > total_) return false;
    while (used_ < end) make_record(used_++);
    for (std::uint32_t frame = used_; frame-- > first;) link(Frame{frame}, kNoFrame, head_);
  }
  return true;
}

Frame FrameTable::take_free_run() {
  const Frame first = runs_.lowest();
  for (std::uint32_t i = 0; i < runs_.length(); ++i) {
    unlink(Frame{number(first) + i});
    forget_page(Frame{number(first) + i});
  }
  return first;
}

void FrameTable::set_aside(std::uint64_t frames) {
  if (frames < std::exchange(set_aside_, frames)) waiters_.wake();
  note_peak();
}

Frame FrameTable::take_uncounted() { return make_record(static_cast<std::uint32_t>(total_ + uncounted_++)); }

void FrameTable::give_back(Frame frame) {
  waiters_.wake();
  FrameRecord& record = (*this)[frame];
  record.state = record.writes > 0 ? FrameState::laundering : FrameState::free;
  if (record.writes > 0) {
    ++laundering_;
  } else if (record.page == nullptr) {
    link(frame, kNoFrame, head_);
  } else {
    link(frame, tail_, kNoFrame);
  }
}

void FrameTable::reclaim(Frame frame) {
  FrameRecord& record = (*this)[frame];
  if (record.state == FrameState::laundering) {
    --laundering_;
  } else {
    unlink(frame);
  }
  record.state = FrameState::resident;
}

void FrameTable::hold_page(Frame frame, PageRecord& page, Process& owner) {
  FrameRecord& record = (*this)[frame];
  record.page = &page;
  record.owner = &owner;
  record.state = FrameState::resident;
  record.is_extra = false;
  page.frame = frame;
  note_peak();
}

void FrameTable::forget_page(Frame frame) {
  PageRecord* page = std::exchange((*this)[frame].page, nullptr);
  if (page == nullptr) return;
  page->frame = kNoFrame;
  page->was_evicted = true;
}

void FrameTable::finish_laundering(Frame frame) {
  --laundering_;
  give_back(frame);
}

void FrameTable::link(Frame frame, Frame previous, Frame next) {
  (*this)[frame].previous = previous;
  (*this)[frame].next = next;
  (previous == kNoFrame ? head_ : (*this)[previous].next) = frame;
  (next == kNoFrame ? tail_ : (*this)[next].previous) = frame;
  ++listed_;
  runs_.add(frame);
}

void FrameTable::unlink(Frame frame) {
  const FrameRecord& record = (*this)[frame];
  (record.previous == kNoFrame ? head_ : (*this)[record.previous].next) = record.next;
  (record.next == kNoFrame ? tail_ : (*this)[record.next].previous) = record.previous;
  --listed_;
  runs_.remove(frame);
}

}  // namespace pagelab
