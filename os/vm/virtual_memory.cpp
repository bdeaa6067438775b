#include "os/vm/virtual_memory.h"

#include <map>
#include <utility>

namespace pagelab {

using Sharing = Region::Sharing;

void VirtualMemory::set_up(std::deque<Process>& processes) {
  std::map<std::size_t, MemoryObject*> families;
  for (Process& process : processes) {
    const Program& program = process.program;
    mapper_.start_new_table(process);
    process.space.own = &objects_.make(MemoryObject::Kind::private_pages, process.id);
    oracle_.note_view(process, *process.space.own, 0);
    if (program.share == Share::none) continue;
    MemoryObject*& family = families[program.family];
    if (family == nullptr) family = &objects_.make(MemoryObject::Kind::shared);
    process.space.has_regions = true;
    if (program.share != Share::text) {
      add_region(process, kAllPages,
                 {family, 0, program.share == Share::all ? Sharing::shared : Sharing::copy_on_write});
    } else if (program.text_pages) {
      add_region(process, {Page{0}, Page{*program.text_pages}}, {family, 0, Sharing::read_only});
      add_region(process, {Page{*program.text_pages}, kAllPages.end}, {});
    } else {
      add_region(process, kAllPages, {family, 0, Sharing::fetched_pages});
    }
  }
  for (const auto& [number, family] : families) objects_.release(*family);
}

PageRecord* VirtualMemory::page_at(Process& process, Page page, Access access) {
  if (PageRecord* own = process.space.private_page_at(page)) return own;
  const Region* region = process.space.region_at(page);
  if (region == nullptr || (process.program.limit && page >= *process.program.limit)) return nullptr;
  if (shows_zeros(process, *region, access)) return &cache_.zero_page(process);
  if (!region->shows_object(page, access)) return &make_private_page(process, page);
  MemoryObject& object = *region->object;
  if (!object.is_file()) return &objects_.page_of(object, page + region->shift);
  object.is_code = object.is_code || access == Access::fetch;
  return &cache_.page_of(object, page + region->shift, process);
}

/// Only a process's own `map` says that memory is new. For a generator, a plain trace or a host, a first load may well
/// be of code or of data that was there before.
bool VirtualMemory::shows_zeros(const Process& process, const Region& region, Access access) {
  const KernelConfig& config = platform_.config;
  if (!config.zero_page || config.first_touch != FirstTouch::zero) return false;
  const bool has_mapped_it = process.space.has_regions && process.program.share == Share::none;
  return has_mapped_it && region.object == nullptr && access != Access::store && cache_.can_map_zero_page();
}

PageRecord* VirtualMemory::page_to_anticipate(Process& process, Page page) {
  const Region* region = process.space.region_at(page);
  if (region == nullptr || number(page) >> platform_.hardware.page_number_bits() != 0) return nullptr;
  if (region->sharing == Sharing::fetched_pages && !region->shows_object(page, Access::load)) {
    return process.space.private_page_at(page);
  }
  return page_at(process, page, Access::load);
}

bool VirtualMemory::is_shared(const Process& process, Page page) {
  const Region* region = process.space.region_at(page);
  return region != nullptr && region->shows_object(page, Access::load) && !process.space.private_page_at(page);
}

PageRecord& VirtualMemory::make_copy(Process& process, Page page, PageRecord& original) {
  if (original.object->kind == MemoryObject::Kind::shared) ++original.copies;
  if (original.is_private()) objects_.drop(original);
  return make_private_page(process, page);
}

/// The page that it replaces may be mapped: the zero page, or an original that another thread has read meanwhile.
PageRecord& VirtualMemory::make_private_page(Process& process, Page page) {
  PageTableEntry& entry = process.space.table.reserve(page);
  if (entry.mapped) pools_.detach(process, entry);
  return *(entry.private_page = &objects_.make_page(own_object(process), page));
}

MemoryObject& VirtualMemory::own_object(Process& process) {
  MemoryObject*& own = process.space.own;
  if (own != nullptr) return *own;
  own = &objects_.make(MemoryObject::Kind::private_pages);
  oracle_.note_view(process, *own, 0);
  return *own;
}

/// A private page is named after its object and its address. Once an address may get a second page, new pages go to
/// a new object. So no two have one name or one slot, and no policy takes a new page for an old one that returns.
void VirtualMemory::retire_own_object(Process& process) {
  if (MemoryObject* own = std::exchange(process.space.own, nullptr)) objects_.release(*own);
}

void VirtualMemory::map_around(Process& process, Page page) {
  const auto* found = process.space.regions.find(page);
  if (found == nullptr || found->value.object == nullptr || !found->value.object->is_file()) return;
  const std::uint64_t window = platform_.config.fault_around;
  const Page first{number(page) / window * window};
  const PageRange range = found->range.within({first, first + window});
  for (Page next = range.first; next < range.end; next = next + 1) {
    const PageTableEntry* entry = process.space.table.find(next);
    if (entry != nullptr && (entry->mapped || entry->private_page != nullptr)) continue;
    if (const auto frame = cache_.frame_at_hand(*found->value.object, next + found->value.shift, process)) {
      mapper_.map(process, next, *frame);
    }
  }
}

void VirtualMemory::add_region(Process& process, PageRange range, const Region& region) {
  if (range.empty()) return;
  process.space.regions.add(range, region);
  if (region.object == nullptr) return;
  ++region.object->holders;
  oracle_.note_view(process, *region.object, region.shift);
}

/// The caller must release the objects of the regions that it gets.
std::vector<RangeMap<Region>::Entry> VirtualMemory::take_regions(Process& process, PageRange range) {
  return process.space.regions.take(range, [](const Region& split) {
    if (split.object != nullptr) ++split.object->holders;
  });
}

/// Removes the anonymous regions that touch the range, and returns the range with them. So a heap that grows in many
/// steps is one region.
PageRange VirtualMemory::with_anonymous_neighbours(Process& process, PageRange range) {
  for (const Page beside : {Page{number(range.first) - 1}, range.end}) {
    const auto* found = process.space.regions.find(beside);
    if (found == nullptr || found->value.object != nullptr || found->value.is_stack) continue;
    const PageRange neighbour = found->range;
    take_regions(process, neighbour);
    range = {std::min(range.first, neighbour.first), std::max(range.end, neighbour.end)};
  }
  return range;
}

void VirtualMemory::map(Process& process, const Event& call) {
  if (!process.space.has_regions) discard(process, kAllPages);
  process.space.has_regions = true;
  const PageSize page_size = platform_.hardware.memory.page_size;
  const PageRange range = pages_touched(number(call.start), call.length, page_size);
  Region region{.sharing = call.shared ? Sharing::shared : Sharing::copy_on_write, .is_stack = call.stack};
  if (!call.file.empty()) {
    region.object = &cache_.open(call);
    region.shift = (number(call.offset) >> page_size.offset_bits()) - number(range.first);
  } else if (call.shared) {
    region.object = &objects_.make(MemoryObject::Kind::shared);
  }
  // Linux places a mapping below the last, and Valgrind above. A huge page across two would depend on that.
  const unsigned huge_bits = platform_.hardware.page_table.huge_bits;
  const bool may_hold_huge_page = huge_bits != 0 && range.size() >> huge_bits != 0;
  const bool merges = region.object == nullptr && !region.is_stack && !may_hold_huge_page;
  for (const PageRange gap : process.space.regions.gaps_in(range)) {
    add_region(process, merges ? with_anonymous_neighbours(process, gap) : gap, region);
  }
  if (call.file.empty() && call.shared) objects_.release(*region.object);
}

void VirtualMemory::unmap(Process& process, PageRange range) {
  discard(process, range);
  for (const auto& taken : take_regions(process, range)) {
    if (taken.value.object != nullptr) objects_.release(*taken.value.object);
  }
}

void VirtualMemory::discard(Process& process, PageRange range) {
  const AddressSpace& space = process.space;
  space.table.for_each_in(range, [&](Page page, PageTableEntry& entry) {
    const PageRange huge = space.table.huge_range(page);
    if (entry.huge && huge.within(range).size() == huge.size()) mapper_.dissolve_huge(process, huge.first);
    if (entry.mapped) pools_.detach(process, entry);
  });
  bool has_dropped = false;
  space.table.for_each_in(range, [&](Page page, PageTableEntry& entry) {
    if (entry.private_page == nullptr) return;
    if (process.program.share == Share::copy_on_write) --space.region_at(page)->object->find(page)->copies;
    objects_.drop(*std::exchange(entry.private_page, nullptr));
    has_dropped = true;
  });
  if (has_dropped) retire_own_object(process);
}

void VirtualMemory::remap(Process& process, const Event& call) {
  const PageSize page_size = platform_.hardware.memory.page_size;
  const PageRange range = pages_given_up(call.start, call.length, page_size);
  const std::uint64_t shift = number(page_size.page_of(call.destination)) - number(page_size.page_of(call.start));
  const auto regions = take_regions(process, range);
  move_pages(process, range, shift);
  for (const auto& taken : take_regions(process, range.shifted(shift))) {
    if (taken.value.object != nullptr) objects_.release(*taken.value.object);
  }
  for (const auto& [from, region] : regions) {
    add_region(process, from.shifted(shift), {region.object, region.shift - shift, region.sharing, region.is_stack});
    if (region.object != nullptr) objects_.release(*region.object);
  }
  if (!process.space.has_regions) return;
  const PageRange destination = pages_touched(number(call.destination), call.length, page_size);
  for (const PageRange gap : process.space.regions.gaps_in(destination)) add_region(process, gap, {});
}

/// Private pages stay mapped. A page of an object is mapped again by its next fault.
void VirtualMemory::move_pages(Process& process, PageRange range, std::uint64_t shift) {
  struct Move {
    Page to;
    PageRecord* page;
    bool was_mapped;
  };
  std::vector<Move> moves;
  process.space.table.for_each_in(range, [&](Page page, PageTableEntry& entry) {
    const bool was_mapped = entry.mapped;
    if (was_mapped) pools_.detach(process, entry);
    if (PageRecord* own = std::exchange(entry.private_page, nullptr)) moves.push_back({page + shift, own, was_mapped});
  });
  discard(process, range.shifted(shift));
  for (const Move& move : moves) {
    process.space.table.reserve(move.to).private_page = move.page;
    if (move.was_mapped) mapper_.map(process, move.to, move.page->frame);
    oracle_.note_view(process, *move.page->object, number(move.page->index) - number(move.to));
  }
  retire_own_object(process);
}

/// As in Linux, the child starts with the private pages mapped, and faults on those of files and shared objects.
void VirtualMemory::fork(Process& parent, Process& child) {
  exec(child);
  child.space.has_regions = parent.space.has_regions;
  parent.space.regions.for_each([&](const auto& entry) { add_region(child, entry.range, entry.value); });
  std::vector<Page> huge_pages;
  parent.space.table.for_each_in(kAllPages, [&](Page page, PageTableEntry& entry) {
    if (entry.private_page == nullptr) return;
    ++entry.private_page->users;
    child.space.table.reserve(page).private_page = entry.private_page;
    oracle_.note_view(child, *entry.private_page->object, number(entry.private_page->index) - number(page));
    if (!entry.mapped) return;
    mapper_.write_protect(parent, page, entry);
    if (!entry.huge) return mapper_.map(child, page, entry.frame);
    if (page == parent.space.table.huge_range(page).first) huge_pages.push_back(page);
  });
  for (const Page first : huge_pages) mapper_.map_huge(child, first, parent.space.table.find(first)->frame);
  retire_own_object(parent);
}

void VirtualMemory::exec(Process& process) {
  exit(process);
  mapper_.start_new_table(process);
}

void VirtualMemory::exit(Process& process) {
  unmap(process, kAllPages);
  retire_own_object(process);
  mapper_.drop_table(process);
}

}  // namespace pagelab
