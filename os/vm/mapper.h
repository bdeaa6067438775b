#pragma once

#include "hw/mmu/hashed_table.h"
#include "os/frames/frame_table.h"
#include "os/vm/tlbs.h"

namespace pagelab {

/// The only part that changes what the MMU sees of a page table. It keeps the reverse maps, and drops every TLB entry
/// that a change makes stale. A change to one small page of a huge one splits that first.
class Mapper {
 public:
  Mapper(Platform& platform, FrameTable& frames, Tlbs& tlbs);

  /// Maps the frame at `page`, with R and M clear. The frame must hold the page of that address, which is not mapped.
  /// It is read-only if a store has to copy it, or has to tell the kernel that its copy in swap is stale.
  void map(Process& process, Page page, Frame frame) {
    map(process, page, process.space.table.make(page), frame, Access::load);
  }
  void map(Process& process, Page page, PageTableEntry& entry, Frame frame, Access first_access);

  /// Maps a run of frames as one huge page. They must hold the private pages of the addresses from `first`.
  void map_huge(Process& process, Page first, Frame first_frame);

  /// The huge page that starts there is about to be unmapped page by page, so it need not be split.
  void dissolve_huge(Process& process, Page first);

  /// Lets stores through to the huge page that `page` is in, if no other process shares any of it any more.
  bool try_to_unprotect_huge(Process& process, Page page);

  void unmap(PageTableEntry& entry);
  void unmap_everywhere(Frame frame);

  /// Makes the next store through this entry trap. A huge page stays whole, so call it for all its entries.
  void write_protect(Process& process, Page page, PageTableEntry& entry);

  /// Frees a page table that maps nothing any more.
  void drop_table(Process& process);

  /// Gives the process an empty table, and drops whatever the TLBs hold of an earlier one.
  void start_new_table(Process& process);

  /// The size of a hashed or inverted table, which all processes share; 0 with radix tables.
  Bytes shared_table_bytes() const { return hashed_ ? hashed_->bytes() : Bytes{}; }

  /// With `os.tables_take_frames`, the frames that the tables in use need.
  std::uint64_t table_frames() const {
    return table_frames_ + frames_for(static_cast<double>(number(shared_table_bytes())));
  }

  void clear_referenced(Frame frame);
  void clear_modified(Frame frame);

  /// Without R and M in hardware, lets `access` through to a mapped page, and notes it as the MMU would have.
  void emulate_bits(const Process& process, Page page, Access access);

 private:
  static PageTableEntry& leaf_of(const Mapping& mapping);
  void invalidate(const Mapping& mapping) { tlbs_.invalidate(*mapping.process, mapping.page, mapping.entry->huge); }
  void split_if_huge(const Mapping& mapping);
  void clear(const Mapping& mapping);
  void count_table_frames(AddressSpace& space);
  std::uint64_t frames_for(double bytes) const;

  Platform& platform_;
  FrameTable& frames_;
  Tlbs& tlbs_;
  bool software_bits_;
  std::optional<HashedTable> hashed_;
  std::uint64_t table_frames_ = 0;
};

}  // namespace pagelab
