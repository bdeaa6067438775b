#include "os/vm/mapper.h"

namespace pagelab {

void Mapper::map(Process& process, PageTableEntry& entry, Frame frame) {
  FrameRecord& record = frames_[frame];
  const bool may_write = !record.page.space->is_shared || process.program.share == Share::all;
  entry = {.frame = frame,
           .present = !software_bits_,
           .writable = may_write && !software_bits_,
           .mapped = true,
           .may_write = may_write,
           .made = true};
  record.mappings.add({&process, &entry});
  ++process.mapped_pages;
}

void Mapper::unmap(Process& process, PageTableEntry& entry) {
  FrameRecord& record = frames_[entry.frame];
  record.mappings.remove(entry);
  clear({&process, &entry}, record.page.page);
}

void Mapper::unmap_everywhere(Frame frame) {
  FrameRecord& record = frames_[frame];
  record.mappings.for_each([&](const Mapping& mapping) { clear(mapping, record.page.page); });
  record.mappings.clear();
}

void Mapper::clear(const Mapping& mapping, Page page) {
  if (mapping.entry->referenced) invalidate(*mapping.process, page);  // no TLB holds an entry whose R is clear
  *mapping.entry = {.made = true};
  --mapping.process->mapped_pages;
}

void Mapper::clear_referenced(Frame frame) {
  const FrameRecord& record = frames_[frame];
  record.mappings.for_each([&](const Mapping& mapping) {
    const auto [process, entry] = mapping;
    if (!entry->referenced) return;
    entry->referenced = false;
    entry->present = !software_bits_;
    invalidate(*process, record.page.page);
  });
}

void Mapper::clear_modified(Frame frame) {
  const FrameRecord& record = frames_[frame];
  record.mappings.for_each([&](const Mapping& mapping) {
    const auto [process, entry] = mapping;
    if (!entry->modified) return;
    entry->modified = false;
    entry->writable = !software_bits_;
    invalidate(*process, record.page.page);
  });
}

void Mapper::emulate_bits(PageTableEntry& entry, Access access) {
  if (!software_bits_) return;
  const bool stores = access == Access::store && entry.may_write;
  entry.present = entry.referenced = true;
  if (stores) entry.writable = entry.modified = true;
  mmu_.marks().push_back({entry.frame, stores});
}

}  // namespace pagelab
