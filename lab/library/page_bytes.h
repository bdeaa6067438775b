#pragma once

#include <map>

#include "hw/memory.h"
#include "os/frames/frame_table.h"
#include "os/storage/contents.h"
#include "os/vm/address_space.h"

namespace pagelab {

/// The real bytes of one address space: in memory's frames, in swap, and on their way between.
class PageBytes final : public Contents {
 public:
  explicit PageBytes(PageSize page_size) : size_(number(page_size.bytes())) {}

  void connect(Memory& memory, const FrameTable& frames, const AddressSpace& space) {
    memory_ = &memory;
    frames_ = &frames;
    space_ = &space;
  }

  /// A debugger's view. A write goes to every copy of the page, so that it needs no dirty bit to last.
  void peek(Page page, Bytes offset, std::span<unsigned char> into);
  void poke(Page page, Bytes offset, std::span<const unsigned char> from);

  void initialise(Frame frame, PageId page, std::string_view file) override;
  void copy(Frame from, Frame to) override;
  void begin_write(Frame frame, Slot slot) override;
  void end_write(Slot slot) override;
  void end_read(Slot slot, Frame frame) override;

 private:
  using Data = std::vector<unsigned char>;

  /// What the page will hold when it is next read in. It is empty for a page that is all zeros.
  Data& stored(Page page);

  std::size_t size_;
  Memory* memory_ = nullptr;
  const FrameTable* frames_ = nullptr;
  const AddressSpace* space_ = nullptr;
  std::map<Page, Data> image_;  ///< pages that a debugger wrote before they were ever written back
  std::map<Slot, Data> slots_;
  std::multimap<Slot, Data> writing_;
};

}  // namespace pagelab
