#include "os/vm/tlbs.h"

#include <utility>

namespace pagelab {

void Tlbs::activate(CoreId core, Process& process) {
  AddressSpace& space = process.space;
  if (!space.is_cached_on(core)) assign_asid(core, process);
  platform_.ports.cores[number(core)].mmu.activate(space.table, space.asids[number(core)]);
}

/// Once a core's ASIDs run out, they are recycled in turn.
void Tlbs::assign_asid(CoreId core, Process& process) {
  auto& [holders, next_recycled] = asids_[number(core)];
  AddressSpace& space = process.space;
  Asid& asid = space.asids[number(core)];
  const std::uint64_t bit = std::uint64_t{1} << number(core);
  space.cores |= bit;
  if (holders.size() < std::max<std::uint64_t>(platform_.hardware.tlb.asids, 1)) {
    asid = static_cast<Asid>(holders.size());
    return holders.push_back(&space);
  }
  asid = static_cast<Asid>(next_recycled);
  std::exchange(holders[next_recycled], &space)->cores &= ~bit;
  next_recycled = next_recycled + 1 == holders.size() ? 0 : next_recycled + 1;
  platform_.ports.cores[number(core)].mmu.flush(asid);
  process.count(Count::tlb_flushes);
}

/// The targets answer side by side, so the sender waits for as long as it takes one of them.
void Tlbs::interrupt_targets() {
  platform_.lock();
  cause_->count(Count::shootdowns);
  for (; targets_ != 0; targets_ &= targets_ - 1) {
    const auto core = static_cast<CoreId>(std::countr_zero(targets_));
    cause_->count(Count::shootdown_interrupts);
    for (Observer* observer : platform_.observers) observer->on_shootdown(platform_.now(), platform_.core, core);
    platform_.ports.other_cores.interrupt(core, platform_.now(), platform_.config.ipi_cost);
  }
  platform_.spend(platform_.config.ipi_cost);
}

}  // namespace pagelab
