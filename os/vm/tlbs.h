#pragma once

#include "os/platform.h"
#include "os/process/process.h"

namespace pagelab {

/// The kernel's care of every core's TLBs: it hands out their ASIDs, and drops the entries that have become stale.
///
/// A core can only drop its own entries. To reach another's it must interrupt that core and wait for its answer, which
/// is a shootdown. The kernel collects the cores as it works, and interrupts each of them once, as it leaves.
class Tlbs {
 public:
  explicit Tlbs(Platform& platform) : platform_(platform), asids_(platform.cores()) {}

  /// Points the core's MMU at the process's page table.
  void activate(CoreId core, Process& process);

  /// `is_huge`: the page is part of a huge one, which is then dropped whole.
  void invalidate(Process& process, Page page, bool is_huge) {
    on_each_core(process,
                 [&](Translator& mmu, Asid asid) { mmu.invalidate(asid, is_huge ? mmu.huge_tag(page) : page); });
  }
  void flush(Process& process) {
    on_each_core(process, [](Translator& mmu, Asid asid) { mmu.flush(asid); });
  }

  void finish_shootdown() {
    if (targets_ != 0) interrupt_targets();
  }

 private:
  struct Asids {
    std::vector<AddressSpace*> holders;  ///< a TLB without ASIDs acts as one with a single ASID
    std::size_t next_recycled = 0;
  };

  template <class Drop>
  void on_each_core(Process& process, Drop drop) {
    const AddressSpace& space = process.space;
    for (std::uint64_t cores = space.cores; cores != 0; cores &= cores - 1) {
      const auto core = static_cast<std::size_t>(std::countr_zero(cores));
      drop(platform_.ports.cores[core].mmu, space.asids[core]);
    }
    if (targets_ == 0) cause_ = &process;
    targets_ |= space.cores & ~(std::uint64_t{1} << number(platform_.core));
  }

  void assign_asid(CoreId core, Process& process);
  void interrupt_targets();

  Platform& platform_;
  std::vector<Asids> asids_;   ///< by core
  std::uint64_t targets_ = 0;  ///< a bit for each core that is yet to be interrupted
  Process* cause_ = nullptr;   ///< the first whose entries they hold, which the shootdown is counted for
};

}  // namespace pagelab
