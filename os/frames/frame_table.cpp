#include "os/frames/frame_table.h"

namespace pagelab {

Frame FrameTable::take_free() {
  const bool head_is_empty = head_ != kNoFrame && (*this)[head_].page.record == nullptr;
  if (!head_is_empty && used_ < total_) {
    if (used_ % kChunk == 0) chunks_.push_back(std::make_unique<FrameRecord[]>(kChunk));
    return Frame{used_++};
  }
  const Frame frame = head_;
  unlink(frame);
  forget_page(frame);
  return frame;
}

void FrameTable::give_back(Frame frame) {
  FrameRecord& record = (*this)[frame];
  record.state = record.writes > 0 ? FrameState::laundering : FrameState::free;
  if (record.writes > 0) {
    ++laundering_;
  } else if (record.page.record == nullptr) {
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

void FrameTable::forget_page(Frame frame) {
  PageRef& page = (*this)[frame].page;
  if (page.record != nullptr) page.record->frame = kNoFrame;
  page = {};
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
}

void FrameTable::unlink(Frame frame) {
  const FrameRecord& record = (*this)[frame];
  (record.previous == kNoFrame ? head_ : (*this)[record.previous].next) = record.next;
  (record.next == kNoFrame ? tail_ : (*this)[record.next].previous) = record.previous;
  --listed_;
}

}  // namespace pagelab
