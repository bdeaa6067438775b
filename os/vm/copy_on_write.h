#pragma once

#include "os/storage/pager.h"
#include "os/vm/virtual_memory.h"

namespace pagelab {

/// Gives a process its own copy of a page that it may only read: one that it shares after a fork, a page of a file
/// that it maps privately, or one of its family's.
class CopyOnWrite {
 public:
  CopyOnWrite(const FrameTable& frames, VirtualMemory& memory, Reclaimer& reclaimer, Pager& pager)
      : frames_(frames), memory_(memory), reclaimer_(reclaimer), pager_(pager) {}

  /// False if the original has to be read first, so that it is read once for all who share it.
  /// `has_read_it` says that this fault has done so already.
  bool can_copy_now(const PageRecord& original, bool has_read_it) const;

  /// A pinned frame with the copy in it, or on its way. Nothing if no frame is to be had.
  std::optional<Frame> copy(Thread& thread, Page page, PageRecord& original);

 private:
  bool is_in_memory(const PageRecord& page) const;
  bool can_take_over(const PageRecord& original) const;

  const FrameTable& frames_;
  VirtualMemory& memory_;
  Reclaimer& reclaimer_;
  Pager& pager_;
};

}  // namespace pagelab
