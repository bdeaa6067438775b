#pragma once

#include <boost/unordered/unordered_map.hpp>

#include "base/event.h"
#include "os/frames/pool.h"
#include "os/platform.h"
#include "os/vm/object_table.h"

namespace pagelab {

/// The files. Each is one memory object, so its pages are in memory once, whoever maps or reads them. They stay there
/// until a policy evicts them. Files of one name are one file, even in different traces.
class PageCache {
 public:
  /// `uncounted` is the pool for the pages that `os.files` says are always cached.
  PageCache(Platform& platform, FrameTable& frames, ObjectTable& objects, Pool& uncounted)
      : platform_(platform), frames_(frames), objects_(objects), uncounted_(uncounted) {}

  /// The file that a call names, with what the call tells of it.
  MemoryObject& open(const Event& call);

  /// A page of the file. One that is always cached comes in a frame.
  PageRecord& page_of(MemoryObject& file, Page index, Process& user);

  /// The frame of the page, if it could be mapped at once.
  std::optional<Frame> frame_at_hand(MemoryObject& file, Page index, Process& user);

  /// The page of zeros, in a frame that is not counted.
  PageRecord& zero_page(Process& user);

  /// False once it has as many mappings as a reverse map can number.
  bool can_map_zero_page() const { return zeros_ == nullptr || frames_[zeros_->frame].mappings.has_room(); }

  bool is_always_cached(const MemoryObject& file) const {
    return platform_.config.files == Files::cached || (platform_.config.files == Files::code_cached && file.is_code);
  }

 private:
  void give_uncounted_frame(PageRecord& page, Process& user);

  Platform& platform_;
  FrameTable& frames_;
  ObjectTable& objects_;
  Pool& uncounted_;
  boost::unordered_map<std::string, MemoryObject*> files_;
  PageRecord* zeros_ = nullptr;
};

}  // namespace pagelab
