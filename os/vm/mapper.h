#pragma once

#include "os/frames/frame_table.h"
#include "os/platform.h"
#include "os/process/process.h"

namespace pagelab {

/// The only part that changes what the MMU sees of a page table. It keeps the reverse maps, and drops every TLB entry
/// that a change makes stale.
class Mapper {
 public:
  Mapper(Platform& platform, FrameTable& frames)
      : platform_(platform),
        mmu_(platform.ports.mmu),
        frames_(frames),
        software_bits_(platform.hardware.page_table.rm_bits == RmBits::software) {}

  /// Maps the frame at `page`, with R and M clear. The frame must hold the page of that address, which is not mapped.
  /// It is read-only if a store has to copy it, or has to tell the kernel that its copy in swap is stale.
  void map(Process& process, Page page, Frame frame) {
    map(process, page, process.space.table.make(page), frame, Access::load);
  }
  void map(Process& process, Page page, PageTableEntry& entry, Frame frame, Access first_access);

  void unmap(PageTableEntry& entry);
  void unmap_everywhere(Frame frame);

  /// Makes the next store through this entry trap.
  void write_protect(Process& process, Page page, PageTableEntry& entry);

  /// Frees a page table that maps nothing any more, and starts another.
  void drop_table(Process& process);
  void start_new_table(Process& process);

  /// With `os.tables_take_frames`, the frames that the tables of living processes need.
  std::uint64_t table_frames() const { return table_frames_; }

  void clear_referenced(Frame frame);
  void clear_modified(Frame frame);

  /// Without R and M in hardware, lets `access` through the entry and notes it as the MMU would have.
  void emulate_bits(PageTableEntry& entry, Access access);

 private:
  void invalidate(const Mapping& mapping) {
    if (const auto asid = mapping.process->space.asid) mmu_.invalidate(*asid, mapping.page);
  }
  void clear(const Mapping& mapping);
  void count_table_frames(AddressSpace& space);

  Platform& platform_;
  Translator& mmu_;
  FrameTable& frames_;
  bool software_bits_;
  std::uint64_t table_frames_ = 0;
};

}  // namespace pagelab
