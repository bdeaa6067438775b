#include "os/vm/object_table.h"

#include <pagelab/error.h>

#include "os/frames/pool.h"

namespace pagelab {

MemoryObject& ObjectTable::make(MemoryObject::Kind kind, std::optional<Space> id) {
  if (next_id_ == UINT32_MAX) throw RunError("the run has made four billion memory objects; shorten it");
  if (!id) id = Space{next_id_++};
  MemoryObject& object = *(objects_[*id] = std::make_unique<MemoryObject>());
  object.id = *id;
  object.kind = kind;
  object.holders = 1;
  return object;
}

void ObjectTable::release(MemoryObject& object) {
  if (object.holders == 1) {
    object.pages.for_each([&](Page /*index*/, PageRecord*& page) {
      if (page != nullptr) drop(*std::exchange(page, nullptr));
    });
  }
  --object.holders;
  destroy_if_unused(object);
}

void ObjectTable::destroy_if_unused(PageRecord& page) {
  if (page.users > 0 || (page.frame != kNoFrame && frames_[page.frame].state == FrameState::filling)) return;
  if (page.frame != kNoFrame) free_frame(page.frame);
  swap_.release(page);
  MemoryObject& object = *page.object;
  pages_.give_back(page);
  --object.live_pages;
  destroy_if_unused(object);
}

void ObjectTable::free_frame(Frame frame) {
  FrameRecord& record = frames_[frame];
  if (record.pool == nullptr) {
    frames_.reclaim(frame);
  } else {
    record.pool->remove(frame);
  }
  record.guess = Guess::none;
  frames_.forget_page(frame);
  frames_.give_back(frame);
}

void ObjectTable::destroy_if_unused(MemoryObject& object) {
  if (object.holders > 0 || object.live_pages > 0) return;
  swap_.release(object);
  objects_.erase(Space(object.id));
}

}  // namespace pagelab
