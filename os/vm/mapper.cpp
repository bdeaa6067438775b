#include "os/vm/mapper.h"

#include <cmath>
#include <utility>

namespace pagelab {

void Mapper::map(Process& process, Page page, PageTableEntry& entry, Frame frame, Access first_access) {
  FrameRecord& record = frames_[frame];
  const bool watches_stores =
      platform_.config.store_frees_slot && record.page->written && !record.page->object->is_file();
  const bool may_write =
      process.space.may_write(page, *record.page) && (!watches_stores || first_access == Access::store);
  entry = {.frame = frame,
           .present = !software_bits_,
           .writable = may_write && !software_bits_,
           .mapped = true,
           .may_write = may_write,
           .made = true,
           .private_page = entry.private_page};
  record.mappings.add({&process, &entry, page});
  ++process.space.mapped_pages;
  if (platform_.config.tables_take_frames) count_table_frames(process.space);
}

void Mapper::count_table_frames(AddressSpace& space) {
  if (std::exchange(space.counted_tables, space.table.tables()) == space.table.tables()) return;
  const double frames =
      std::ceil(space.table.bytes() / static_cast<double>(number(platform_.hardware.memory.page_size.bytes())));
  const auto whole = static_cast<std::uint64_t>(std::min(frames, static_cast<double>(limits::kFrames)));
  table_frames_ += whole - std::exchange(space.table_frames, whole);
}

void Mapper::unmap(PageTableEntry& entry) { clear(frames_[entry.frame].mappings.remove(entry)); }

void Mapper::unmap_everywhere(Frame frame) {
  ReverseMap& mappings = frames_[frame].mappings;
  mappings.for_each([&](const Mapping& mapping) { clear(mapping); });
  mappings.clear();
}

void Mapper::clear(const Mapping& mapping) {
  if (mapping.entry->referenced) invalidate(mapping);  // no TLB holds an entry whose R is clear
  *mapping.entry = {.made = true, .private_page = mapping.entry->private_page};
  --mapping.process->space.mapped_pages;
}

void Mapper::write_protect(Process& process, Page page, PageTableEntry& entry) {
  if (entry.writable && entry.referenced) invalidate({&process, &entry, page});
  entry.writable = entry.may_write = false;
}

void Mapper::drop_table(Process& process) {
  AddressSpace& space = process.space;
  space.table.drop_entries();
  table_frames_ -= std::exchange(space.table_frames, 0);
  space.counted_tables = 0;
}

void Mapper::start_new_table(Process& process) {
  process.space.table = PageTable(platform_.hardware);
  if (process.space.asid) mmu_.flush(*process.space.asid);
}

void Mapper::clear_referenced(Frame frame) {
  frames_[frame].mappings.for_each([&](const Mapping& mapping) {
    if (!mapping.entry->referenced) return;
    mapping.entry->referenced = false;
    mapping.entry->present = !software_bits_;
    invalidate(mapping);
  });
}

void Mapper::clear_modified(Frame frame) {
  frames_[frame].mappings.for_each([&](const Mapping& mapping) {
    if (!mapping.entry->modified) return;
    mapping.entry->modified = false;
    mapping.entry->writable = mapping.entry->may_write && !software_bits_;
    invalidate(mapping);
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
