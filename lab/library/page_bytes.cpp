#include "lab/library/page_bytes.h"

#include <algorithm>

namespace pagelab {

PageBytes::Data& PageBytes::stored(Page page) {
  const PageRecord* record = space_->private_page_at(page);
  if (record == nullptr || !record->written) return image_[page];
  const auto [first, last] = writing_.equal_range(record->slot);
  return first != last ? std::prev(last)->second : slots_[record->slot];
}

void PageBytes::peek(Page page, Bytes offset, std::span<unsigned char> into) {
  const PageRecord* record = space_->private_page_at(page);
  const bool in_frame =
      record != nullptr && record->frame != kNoFrame && (*frames_)[record->frame].state != FrameState::filling;
  const std::span<const unsigned char> data = in_frame ? memory_->bytes(record->frame) : std::span(stored(page));
  std::ranges::fill(into, 0);
  if (!data.empty()) std::ranges::copy(data.subspan(number(offset), into.size()), into.begin());
}

void PageBytes::poke(Page page, Bytes offset, std::span<const unsigned char> from) {
  Data& data = stored(page);
  data.resize(size_);
  std::ranges::copy(from, &data[number(offset)]);
  const PageRecord* record = space_->private_page_at(page);
  if (record != nullptr && record->frame != kNoFrame)
    std::ranges::copy(from, &memory_->bytes(record->frame)[number(offset)]);
}

void PageBytes::initialise(Frame frame, PageId page, std::string_view /*file*/) {
  std::ranges::fill(memory_->bytes(frame), 0);
  if (const auto known = image_.find(page.page); known != image_.end())
    std::ranges::copy(known->second, memory_->bytes(frame).begin());
}

void PageBytes::copy(Frame from, Frame to) {
  const std::span<const unsigned char> source = memory_->bytes(from);
  std::ranges::copy(Data(source.begin(), source.end()), memory_->bytes(to).begin());
}

void PageBytes::begin_write(Frame frame, Slot slot) {
  const std::span<const unsigned char> data = memory_->bytes(frame);
  writing_.emplace(slot, Data(data.begin(), data.end()));
}

void PageBytes::end_write(Slot slot) {
  slots_[slot] = std::move(writing_.extract(writing_.lower_bound(slot)).mapped());
}

void PageBytes::end_read(Slot slot, Frame frame) { std::ranges::copy(slots_.at(slot), memory_->bytes(frame).begin()); }

}  // namespace pagelab
