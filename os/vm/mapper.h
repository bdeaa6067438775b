#pragma once

#include "os/frames/frame_table.h"
#include "os/platform.h"

namespace pagelab {

/// The only writer of page-table entries. It keeps the reverse maps, and drops every TLB entry that a change makes
/// stale.
class Mapper {
 public:
  Mapper(Platform& platform, FrameTable& frames)
      : mmu_(platform.hw.mmu),
        frames_(frames),
        software_bits_(platform.hardware.page_table.rm_bits == RmBits::software) {}

  /// Maps the frame's page into the process, with R and M clear. The page must not be mapped there.
  void map(Process& process, PageTableEntry& entry, Frame frame);
  void map(Process& process, Frame frame) { map(process, process.table.make(frames_[frame].page.page), frame); }

  void unmap(Process& process, PageTableEntry& entry);
  void unmap_everywhere(Frame frame);

  void clear_referenced(Frame frame);
  void clear_modified(Frame frame);

  /// Without R and M in hardware, lets `access` through the entry and notes it as the MMU would have.
  void emulate_bits(PageTableEntry& entry, Access access);

 private:
  void invalidate(const Process& process, Page page) {
    if (process.asid) mmu_.invalidate(*process.asid, page);
  }
  void clear(const Mapping& mapping, Page page);

  Translator& mmu_;
  FrameTable& frames_;
  bool software_bits_;
};

}  // namespace pagelab
