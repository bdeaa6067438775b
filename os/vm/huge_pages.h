#pragma once

#include "os/storage/pager.h"
#include "os/vm/virtual_memory.h"

namespace pagelab {

/// Transparent huge pages. The first touch of an aligned, anonymous run of addresses gets a whole run of free frames,
/// filled with zeros, and one entry maps them all. The policy goes on seeing small frames, and Mapper splits the huge
/// page when one of them has to go its own way.
class HugePages {
 public:
  HugePages(const Platform& platform, FrameTable& frames, Mapper& mapper, VirtualMemory& memory, Pager& pager)
      : platform_(platform), frames_(frames), mapper_(mapper), memory_(memory), pager_(pager) {}

  /// Maps a huge page round `address` if it can. `page` is the page there.
  void map_if_possible(Process& process, Page address, const PageRecord& page) {
    if (platform_.hardware.page_table.huge_bits != 0) map_whole_run(process, address, page);
  }

  /// Counts the small pages that came with a huge one and are now used. The rest is the memory that huge pages waste.
  void note_uses(std::span<const Frame> used) {
    if (has_mapped_) count_extras_among(used);
  }

 private:
  void map_whole_run(Process& process, Page address, const PageRecord& page);
  bool has_room(const Process& process, const PageRecord& page, std::uint64_t pages) const;
  void map_zeros(Process& process, Page address, Frame zeros);
  void map(Process& process, Page address);
  void count_extras_among(std::span<const Frame> used);

  const Platform& platform_;
  FrameTable& frames_;
  Mapper& mapper_;
  VirtualMemory& memory_;
  Pager& pager_;
  bool has_mapped_ = false;
};

}  // namespace pagelab
