#include "os/check/audit.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "base/units.h"

namespace pagelab {
namespace {

class Auditor {
 public:
  Auditor(const Platform& platform, const KernelTables& tables) : platform_(platform), tables_(tables) {}

  void check_tlbs(CoreId core) {
    std::map<Asid, const PageTable*> tables;
    for (const Process& process : tables_.processes) {
      if (process.space.is_cached_on(core)) tables[process.space.asids[number(core)]] = &process.space.table;
    }
    for (const Tlb* tlb : platform_.ports.cores[number(core)].mmu.tlbs()) {
      for (const TlbEntry& cached : tlb->entries()) {
        if (cached.rights == 0) continue;
        const Page page{number(cached.page) << (cached.is_huge() ? platform_.hardware.page_table.huge_bits : 0)};
        const PageTableEntry* entry = tables.contains(cached.asid) ? tables[cached.asid]->find(page) : nullptr;
        const bool agrees = entry != nullptr && entry->present && entry->frame == cached.frame && entry->referenced &&
                            entry->huge == cached.is_huge() &&
                            (!cached.allows(Access::store) || (entry->writable && entry->modified));
        require(agrees, "a stale TLB entry leads to it", cached.frame);
      }
    }
  }

  void check_process(const Process& process) {
    const AddressSpace& space = process.space;
    std::uint64_t mapped = 0;
    std::uint64_t locked = 0;
    space.table.for_each_in(kAllPages, [&](Page page, const PageTableEntry& entry) {
      if (entry.private_page != nullptr) ++users_[entry.private_page];
      if (entry.mapped) check_mapping(space, page, entry);
      mapped += entry.mapped ? 1 : 0;
      locked += entry.locked ? 1 : 0;
    });
    require(mapped == space.mapped_pages, "a process has miscounted its pages");
    require(locked == space.locked_pages, "a locked page has left memory");
    space.regions.for_each([&](const auto& region) { ++holders_[region.value.object]; });
    ++holders_[space.own];

    for (const Thread& thread : process.threads) {
      if (thread.fault.frame() != kNoFrame) ++pins_[thread.fault.frame()];
      if (thread.transfer && platform_.config.io_buffers == IoBuffers::pin) ++pins_[thread.transfer->frame];
    }
  }

  /// To be called after the processes. The page cache holds each file, and the zero page.
  void check_object(const MemoryObject& object) {
    require(object.holders == holders_[&object] + (object.is_file() || object.id == kZerosSpace ? 1 : 0),
            "a memory object has miscounted its regions");
    if (!object.is_file()) slots_ += object.homes.size() * platform_.config.cluster;
    object.pages.for_each([&](Page /*index*/, const PageRecord* page) {
      if (page != nullptr) ++users_[page];
    });
  }

  /// To be called after the objects.
  void check_frames() {
    const FrameTable& frames = tables_.frames;
    std::map<FrameState, std::uint64_t> in_state{{FrameState::free, frames.total() - frames.ever_used()}};
    std::map<const Pool*, std::uint64_t> in_pool;
    for (std::uint32_t i = 0; i < frames.ever_used(); ++i) {
      const Frame frame{i};
      const FrameRecord& record = frames[frame];
      const bool in_use = record.state == FrameState::filling || record.state == FrameState::resident;
      ++in_state[record.state];
      if (in_use) ++in_pool[record.pool];
      if (record.state == FrameState::filling) users_.try_emplace(record.page, 0);  // it may outlive its last user
      require(record.page == nullptr || users_.contains(record.page), "it holds a page that no one can reach", frame);
      require(in_use == (record.pool != nullptr), "it is both free and in a pool, or neither", frame);
      require(!in_use || record.page != nullptr, "it has leaked: it is in use with no page", frame);
      require(record.pins == pins_[frame] + (record.state == FrameState::filling ? 1 : 0), "its pins are wrong", frame);
      record.mappings.for_each([&](const Mapping& mapping) {
        require(mapping.entry->mapped && mapping.entry->frame == frame, "its reverse map is stale", frame);
      });
    }
    require(in_state[FrameState::free] == frames.unused(), "the free list has lost a frame");
    require(in_state[FrameState::laundering] == frames.laundering(), "a frame that is being written is lost");
    require(std::ranges::all_of(in_pool, [](const auto& row) { return row.first->size() == row.second; }),
            "a pool has miscounted its frames");
  }

  /// To be called last.
  void check_pages() {
    boost::unordered_flat_set<Slot> taken;
    for (const auto& [page, users] : users_) {
      require(page->users == users, "a page has miscounted its users");
      require(page->slot == kNoSlot || taken.insert(page->slot).second, "two pages have one slot");
      require(page->frame == kNoFrame || tables_.frames[page->frame].page == page, "two pages claim it", page->frame);
      slots_ += page->moved ? 1 : 0;
    }
    require(slots_ == tables_.swap.slots_in_use(), "a swap slot has leaked");
    require(users_.size() == tables_.objects.pages(), "a page has leaked");
  }

  std::uint64_t checks() const { return checks_; }

 private:
  void check_mapping(const AddressSpace& space, Page page, const PageTableEntry& entry) {
    const FrameRecord& record = tables_.frames[entry.frame];
    const Region* region = space.region_at(page);
    require(region != nullptr, "it is mapped outside every region", entry.frame);
    const bool is_untouched = region->object == nullptr && entry.private_page == nullptr;
    const bool is_meant =
        record.page == space.find_page(page) || (is_untouched && record.page->object->id == kZerosSpace);
    require(record.state == FrameState::resident && is_meant, "a page table maps another page to it", entry.frame);
    const PageTableEntry& leaf = entry.huge ? first_of_huge_page(space.table, page) : entry;
    require(!leaf.writable || space.may_write(page, *record.page), "a store to it would miss its copy-on-write",
            entry.frame);
    require(record.mappings.holds(entry), "its reverse map is short", entry.frame);
    require(!leaf.modified || record.pool->is_dirty(record), "its dirty bit was dropped", entry.frame);
    require(!leaf.referenced || record.pool->referenced(record.in_pool), "its R bit was dropped", entry.frame);
    require(!entry.locked || !record.in_policy, "it is locked, but a policy may pick it", entry.frame);
  }

  const PageTableEntry& first_of_huge_page(const PageTable& table, Page page) {
    const PageRange range = table.huge_range(page);
    const PageTableEntry* first = table.find(range.first);
    const Frame frame = table.find(page)->frame;
    const bool is_in_line = first != nullptr && first->huge && number(first->frame) % range.size() == 0 &&
                            number(frame) - number(first->frame) == number(page) - number(range.first);
    require(is_in_line, "its huge page is not an aligned run of frames", frame);
    return *first;
  }

  void require(bool holds, const char* complaint, Frame frame = kNoFrame) {
    ++checks_;
    if (holds) return;
    throw RunError(fmt::format("check failed at {}: {}{}", format_duration(platform_.now()),
                               frame == kNoFrame ? "" : fmt::format("frame {}: ", number(frame)), complaint));
  }

  const Platform& platform_;
  const KernelTables& tables_;
  boost::unordered_flat_map<Frame, std::uint32_t> pins_;
  boost::unordered_flat_map<const PageRecord*, std::uint32_t> users_;
  boost::unordered_flat_map<const MemoryObject*, std::size_t> holders_;
  std::uint64_t slots_ = 0;
  std::uint64_t checks_ = 0;
};

}  // namespace

std::uint64_t audit(const Platform& platform, const KernelTables& tables) {
  Auditor auditor(platform, tables);
  for (std::size_t core = 0; core < platform.cores(); ++core) auditor.check_tlbs(static_cast<CoreId>(core));
  for (const Process& process : tables.processes) auditor.check_process(process);
  tables.objects.for_each([&](const MemoryObject& object) { auditor.check_object(object); });
  auditor.check_frames();
  auditor.check_pages();
  return auditor.checks();
}

}  // namespace pagelab
