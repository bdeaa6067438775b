#include "os/check/audit.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "base/units.h"

namespace pagelab {
namespace {

class Auditor {
 public:
  Auditor(const Platform& platform, const MemoryManager& memory) : platform_(platform), memory_(memory) {}

  void check_tlbs(const std::deque<Process>& processes) {
    std::map<Asid, const Process*> holders;
    for (const Process& process : processes) {
      if (process.asid) holders[*process.asid] = &process;
    }
    for (const Tlb* tlb : platform_.hw.mmu.tlbs()) {
      for (const TlbEntry& cached : tlb->entries()) {
        if (cached.rights == 0) continue;
        const PageTableEntry* entry =
            holders.contains(cached.asid) ? holders[cached.asid]->table.find(cached.page) : nullptr;
        const bool agrees = entry != nullptr && entry->present && entry->frame == cached.frame && entry->referenced &&
                            (!cached.allows(Access::store) || (entry->writable && entry->modified));
        require(agrees, "a stale TLB entry leads to it", cached.frame);
      }
    }
  }

  void check_page_table(const Process& process) {
    std::uint64_t locked = 0;
    process.table.for_each_mapped([&](Page page, const PageTableEntry& entry) {
      const FrameRecord& record = memory_.frames[entry.frame];
      require(record.state == FrameState::resident && record.page.page == page, "a page table maps another page to it",
              entry.frame);
      require(record.mappings.holds(entry), "its reverse map is short", entry.frame);
      require(!entry.modified || record.pool->is_dirty(record), "its dirty bit was dropped", entry.frame);
      require(!entry.referenced || record.pool->referenced(record.in_pool), "its R bit was dropped", entry.frame);
      require(!entry.locked || !record.in_policy, "it is locked, but a policy may pick it", entry.frame);
      locked += entry.locked ? 1 : 0;
    });
    require(locked == process.locked_pages, "a locked page has left memory");
    if (process.fault.held != kNoFrame) ++pins_[process.fault.held];
    if (process.transfer && platform_.config.io_buffers == IoBuffers::pin) ++pins_[process.transfer->frame];
  }

  void check_space(const AddressSpace& space) {
    slots_ += space.homes.size() * platform_.config.cluster;
    space.pages.for_each([&](Page /*page*/, const PageRecord& page) {
      slots_ += page.moved ? 1 : 0;
      require(page.slot == kNoSlot || taken_slots_.insert(page.slot).second, "two pages have one swap slot");
      if (page.frame == kNoFrame) return;
      require(memory_.frames[page.frame].page.record == &page, "two pages claim it", page.frame);
      ++pages_in_frames_;
    });
  }

  /// To be called after the page tables and spaces.
  void check_frames() {
    const FrameTable& frames = memory_.frames;
    std::map<FrameState, std::uint64_t> in_state{{FrameState::free, frames.total() - frames.ever_used()}};
    std::map<const Pool*, std::uint64_t> in_pool;
    for (std::uint32_t i = 0; i < frames.ever_used(); ++i) {
      const Frame frame{i};
      const FrameRecord& record = frames[frame];
      const bool in_use = record.state == FrameState::filling || record.state == FrameState::resident;
      ++in_state[record.state];
      if (in_use) ++in_pool[record.pool];
      if (record.page.record != nullptr) --pages_in_frames_;
      require(in_use == (record.pool != nullptr), "it is both free and in a pool, or neither", frame);
      require(!in_use || record.page.record != nullptr, "it has leaked: it is in use with no page", frame);
      require(record.pins == pins_[frame] + (record.state == FrameState::filling ? 1 : 0), "its pins are wrong", frame);
      record.mappings.for_each([&](const Mapping& mapping) {
        require(mapping.entry->mapped && mapping.entry->frame == frame, "its reverse map is stale", frame);
      });
    }
    require(in_state[FrameState::free] == frames.free(), "the free list has lost a frame");
    require(in_state[FrameState::laundering] == frames.laundering(), "a frame that is being written is lost");
    require(std::ranges::all_of(in_pool, [](const auto& row) { return row.first->size() == row.second; }),
            "a pool has miscounted its frames");
    require(pages_in_frames_ == 0, "a frame holds a page of no living process");
    require(slots_ == memory_.swap.slots_in_use(), "a swap slot has leaked");
  }

  std::uint64_t checks() const { return checks_; }

 private:
  void require(bool holds, const char* complaint, Frame frame = kNoFrame) {
    ++checks_;
    if (holds) return;
    throw RunError(fmt::format("check failed at {}: {}{}", format_duration(platform_.now()),
                               frame == kNoFrame ? "" : fmt::format("frame {}: ", number(frame)), complaint));
  }

  const Platform& platform_;
  const MemoryManager& memory_;
  boost::unordered_flat_map<Frame, std::uint32_t> pins_;
  boost::unordered_flat_set<Slot> taken_slots_;
  std::uint64_t slots_ = 0;
  std::uint64_t checks_ = 0;
  std::int64_t pages_in_frames_ = 0;
};

}  // namespace

std::uint64_t audit(const Platform& platform, const MemoryManager& memory, const std::deque<Process>& processes,
                    const std::deque<AddressSpace>& shared) {
  Auditor auditor(platform, memory);
  auditor.check_tlbs(processes);
  for (const Process& process : processes) {
    auditor.check_page_table(process);
    auditor.check_space(process.own);
  }
  for (const AddressSpace& space : shared) auditor.check_space(space);
  auditor.check_frames();
  return auditor.checks();
}

}  // namespace pagelab
