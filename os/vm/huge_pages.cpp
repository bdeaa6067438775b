#include "os/vm/huge_pages.h"

#include <utility>

namespace pagelab {
namespace {

bool is_anonymous_throughout(const Process& process, PageRange range) {
  const Program& program = process.program;
  PageRange bounds = program.region.within({Page{}, program.limit.value_or(kAllPages.end)});
  if (process.space.has_regions) {
    const auto* region = process.space.regions.find(range.first);
    if (region == nullptr || region->value.object != nullptr) return false;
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

/// A huge page must not push the process over its quota, nor wake the page-out daemon. Locked pages are small ones.
bool HugePages::may_map(const Process& process, Page address, const PageRecord& page) {
  const PageRange range = process.space.table.huge_range(address);
  const bool is_new = page.is_private() && page.users == 1 && !page.zeroed && !pager_.is_on_disk(page);
  const bool has_room = frames_.free() >= range.size() + platform_.config.free_low &&
                        process.pool->size() + range.size() <= process.pool->quota();
  return is_new && has_room && process.space.locked_pages == process.program.locked_pages &&
         is_anonymous_throughout(process, range) && is_empty_but_for(process.space.table, range, address) &&
         frames_.has_free_run();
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

  for (std::uint32_t i = 0; i < range.size(); ++i) {
    if (range.first + i == address) continue;  // the fault introduces its own page, after the retry
    frames_[Frame{number(first) + i}].is_extra = true;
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
