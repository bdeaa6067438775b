#include "os/vm/huge_pages.h"

#include <utility>

namespace pagelab {
namespace {

bool is_anonymous_throughout(const Process& process, PageRange range) {
  const Program& program = process.program;
  PageRange bounds = program.region.within({Page{}, program.limit.value_or(kAllPages.end)});
  if (process.space.has_regions) {
    const auto* region = process.space.regions.find(range.first);
    if (region == nullptr || region->value.object != nullptr || region->value.is_stack) return false;
    bounds = bounds.within(region->range);
  }
  return range.within(bounds).size() == range.size();
}

/// It looks at the pages just below `address` first, since those are the likeliest to be in use.
bool is_empty_but_for(const PageTable& table, PageRange range, Page address) {
  for (std::uint64_t step = 1; step < range.size(); ++step) {
    const PageTableEntry* entry = table.find(range.first + ((number(address) - step) & (range.size() - 1)));
    if (entry != nullptr && (entry->mapped || entry->private_page != nullptr)) return false;
  }
  return true;
}

}  // namespace

void HugePages::map_whole_run(Process& process, Page address, const PageRecord& page) {
  const PageRange range = process.space.table.huge_range(address);
  const bool is_zero_page = page.object->kind == MemoryObject::Kind::zeros;
  if (!is_zero_page && !has_room(process, page, range.size())) return;
  if (!is_anonymous_throughout(process, range) || !is_empty_but_for(process.space.table, range, address)) return;
  if (is_zero_page) {
    map_zeros(process, address, page.frame);
  } else if (frames_.has_free_run()) {
    map(process, address);
  }
}

/// A huge page must not push the process over its quota, nor wake the page-out daemon. Locked pages are small ones.
bool HugePages::has_room(const Process& process, const PageRecord& page, std::uint64_t pages) const {
  const bool is_new =
      page.frame == kNoFrame && page.is_private() && page.users == 1 && !page.zeroed && !pager_.is_on_disk(page);
  return is_new && frames_.free() >= pages + platform_.config.free_low &&
         process.pool->size() + pages <= process.pool->quota() &&
         process.space.locked_pages == process.program.locked_pages;
}

/// As in Linux, one load gives the whole run the zero page, and the stores that follow get small pages.
void HugePages::map_zeros(Process& process, Page address, Frame zeros) {
  const PageRange range = process.space.table.huge_range(address);
  for (Page page = range.first; page < range.end && frames_[zeros].mappings.has_room(); page = page + 1) {
    if (page != address) mapper_.map(process, page, zeros);
  }
}

void HugePages::map(Process& process, Page address) {
  const PageRange range = process.space.table.huge_range(address);
  std::vector<PageRecord*> pages;
  for (Page page = range.first; page < range.end; page = page + 1)
    pages.push_back(page == address ? process.space.private_page_at(page) : &memory_.make_private_page(process, page));
  const Frame first = frames_.take_free_run();
  pager_.fill_with_zeros(process, first, pages);
  platform_.tell(Step::huge_fill, process, range.first, first);
  mapper_.map_huge(process, range.first, first);

  // The policy learns even of the fault's own page now, since another thread may use it before the retry.
  for (std::uint32_t i = 0; i < range.size(); ++i) {
    frames_[Frame{number(first) + i}].is_extra = range.first + i != address;
    process.pool->introduce(Frame{number(first) + i}, Arrival::prefetch);
  }
  process.count(Count::huge_faults);
  process.count(Count::huge_extra_pages, range.size() - 1);
  has_mapped_ = true;
}

void HugePages::count_extras_among(std::span<const Frame> used) {
  for (const Frame frame : used) {
    FrameRecord& record = frames_[frame];
    if (std::exchange(record.is_extra, false)) record.owner->count(Count::huge_extra_pages_used);
  }
}

}  // namespace pagelab
