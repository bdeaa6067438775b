#include "os/vm/mapper.h"

#include <cmath>
#include <utility>

namespace pagelab {

Mapper::Mapper(Platform& platform, FrameTable& frames, Tlbs& tlbs)
    : platform_(platform),
      frames_(frames),
      tlbs_(tlbs),
      software_bits_(platform.hardware.page_table.rm_bits == DoneBy::software) {
  if (platform.hardware.page_table.kind != TableKind::radix) hashed_.emplace(platform.hardware);
}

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
           .made = entry.made,
           .private_page = entry.private_page};
  record.mappings.add({&process, &entry, page});
  ++process.space.mapped_pages;
  if (hashed_) hashed_->add({process.id, page}, frame);
  if (platform_.config.tables_take_frames) count_table_frames(process.space);
}

/// Stores go through only if they may go to every page of it.
void Mapper::map_huge(Process& process, Page first, Frame first_frame) {
  PageTable& table = process.space.table;
  const PageRange range = table.huge_range(first);
  table.make_for_huge(first);
  for (std::uint32_t i = 0; i < range.size(); ++i) {
    PageTableEntry& entry = table.reserve(first + i);
    map(process, first + i, entry, Frame{number(first_frame) + i}, Access::store);
    entry.huge = true;
    entry.writable = entry.may_write = false;
  }
  try_to_unprotect_huge(process, first);
}

bool Mapper::try_to_unprotect_huge(Process& process, Page page) {
  const PageTable& table = process.space.table;
  const PageRange range = table.huge_range(page);
  for (Page next = range.first; next < range.end; next = next + 1) {
    if (table.find(next)->private_page->users > 1) return false;
  }
  for (Page next = range.first; next < range.end; next = next + 1) table.find(next)->may_write = true;
  table.find(range.first)->writable = !software_bits_;
  return true;
}

/// Each small page inherits the bits of the huge one, since no one knows which of them were used.
void Mapper::dissolve_huge(Process& process, Page first) {
  const PageTable& table = process.space.table;
  const PageTableEntry leaf = *table.find(first);
  if (leaf.referenced) tlbs_.invalidate(process, first, true);
  const PageRange range = table.huge_range(first);
  for (Page page = first; page < range.end; page = page + 1) {
    PageTableEntry& entry = *table.find(page);
    entry.huge = false;
    entry.present = leaf.present;
    entry.writable = leaf.writable;
    entry.referenced = leaf.referenced;
    entry.modified = leaf.modified;
  }
}

void Mapper::split_if_huge(const Mapping& mapping) {
  if (!mapping.entry->huge) return;
  Process& process = *mapping.process;
  const PageRange range = process.space.table.huge_range(mapping.page);
  process.count(Count::huge_splits);
  platform_.tell(Step::huge_split, process, range.first, kNoFrame);
  dissolve_huge(process, range.first);
  for (Page page = range.first; page < range.end; page = page + 1) process.space.table.make(page);
  if (platform_.config.tables_take_frames) count_table_frames(process.space);
}

/// The entry whose bits the MMU reads and sets.
PageTableEntry& Mapper::leaf_of(const Mapping& mapping) {
  const PageTable& table = mapping.process->space.table;
  return mapping.entry->huge ? *table.find(table.huge_range(mapping.page).first) : *mapping.entry;
}

std::uint64_t Mapper::frames_for(double bytes) const {
  const double frames = std::ceil(bytes / static_cast<double>(number(platform_.hardware.memory.page_size.bytes())));
  return static_cast<std::uint64_t>(std::min(frames, static_cast<double>(limits::kFrames)));
}

void Mapper::count_table_frames(AddressSpace& space) {
  if (std::exchange(space.counted_tables, space.table.tables()) == space.table.tables()) return;
  const std::uint64_t frames = frames_for(space.table.bytes());
  table_frames_ += frames - std::exchange(space.table_frames, frames);
}

void Mapper::unmap(PageTableEntry& entry) { clear(frames_[entry.frame].mappings.remove(entry)); }

void Mapper::unmap_everywhere(Frame frame) {
  ReverseMap& mappings = frames_[frame].mappings;
  mappings.for_each([&](const Mapping& mapping) { clear(mapping); });
  mappings.clear();
}

void Mapper::clear(const Mapping& mapping) {
  split_if_huge(mapping);
  if (mapping.entry->referenced) invalidate(mapping);  // no TLB holds an entry whose R is clear
  if (hashed_) hashed_->remove({mapping.process->id, mapping.page}, mapping.entry->frame);
  *mapping.entry = {.made = mapping.entry->made, .private_page = mapping.entry->private_page};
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
  if (hashed_) process.space.table.live_in(*hashed_, process.id);
  tlbs_.flush(process);
}

void Mapper::clear_referenced(Frame frame) {
  frames_[frame].mappings.for_each([&](const Mapping& mapping) {
    PageTableEntry& leaf = leaf_of(mapping);
    if (!leaf.referenced) return;
    leaf.referenced = false;
    leaf.present = !software_bits_;
    invalidate(mapping);
  });
}

void Mapper::clear_modified(Frame frame) {
  frames_[frame].mappings.for_each([&](const Mapping& mapping) {
    split_if_huge(mapping);
    if (!mapping.entry->modified) return;
    mapping.entry->modified = false;
    mapping.entry->writable = mapping.entry->may_write && !software_bits_;
    invalidate(mapping);
  });
}

void Mapper::emulate_bits(const Process& process, Page page, Access access) {
  if (!software_bits_) return;
  PageTableEntry* leaf = process.space.table.look_up(page).entry;
  if (leaf == nullptr || !leaf->mapped) return;
  PageTableEntry& entry = *leaf;
  const bool stores = access == Access::store && entry.may_write;
  entry.present = entry.referenced = true;
  if (stores) entry.writable = entry.modified = true;
  platform_.mmu().marks().push_back({.frame = entry.frame, .modified = stores, .is_huge = entry.huge});
}

}  // namespace pagelab
