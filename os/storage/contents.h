#pragma once

#include <string_view>

#include "hw/disk/request.h"

namespace pagelab {

/// Carries what pages hold wherever the kernel moves them: versions for --check, or a host platform's real bytes.
class Contents {
 public:
  virtual ~Contents() = default;

  /// Gives the frame what a page holds before its first store. `file` is empty for anonymous memory.
  virtual void initialise(Frame frame, PageId page, std::string_view file) = 0;

  /// The frame takes a page of a file that is about to be written whole, so its old contents are not read.
  virtual void overwrite(Frame /*frame*/, Page /*page*/, std::string_view /*file*/) {}
  virtual void copy(Frame from, Frame to) = 0;

  /// A write takes the frame's contents when it begins, and puts them in the slot when it ends.
  /// Writes to one slot end in the order in which they began.
  virtual void begin_write(Frame frame, Slot slot) = 0;
  virtual void end_write(Slot slot) = 0;
  virtual void end_read(Slot slot, Frame frame) = 0;
};

}  // namespace pagelab
