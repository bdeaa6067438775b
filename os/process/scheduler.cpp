#include "os/process/scheduler.h"

#include <algorithm>
#include <utility>

namespace pagelab {

Scheduler::Scheduler(Platform& platform) : platform_(platform) {}

void Scheduler::set_state(Process& process, State state) {
  if (process.state == State::running) running_ = nullptr;
  if (process.state == State::ready) {
    ready_.front() == &process ? ready_.pop_front() : void(std::erase(ready_, &process));
  }
  if (state == State::running) running_ = &process;
  if (state == State::ready) ready_.push_back(&process);

  const Duration now = platform_.now();
  process.accounts.time_in[process.state] += now - process.state_since;
  process.state = state;
  process.state_since = now;
  for (Observer* observer : platform_.observers) observer->on_state(now, process);
}

Process* Scheduler::switch_to_next() {
  Process& next = *ready_.front();
  if (&next != last_) {
    if (last_ != nullptr) {
      next.count(Count::context_switches);
      platform_.spend(platform_.config.switch_cost);
    }
    if (!next.asid) assign_asid(next);
    platform_.hw.mmu.activate(next.table, *next.asid);
    last_ = &next;
  }
  set_state(next, State::running);
  return running_;
}

/// Once ASIDs run out, they are recycled in turn.
void Scheduler::assign_asid(Process& process) {
  if (asid_holders_.size() < std::max<std::uint64_t>(platform_.hardware.tlb.asids, 1)) {
    process.asid = Asid{static_cast<std::uint16_t>(asid_holders_.size())};
    asid_holders_.push_back(&process);
    return;
  }
  Process*& holder = asid_holders_[next_recycled_];
  next_recycled_ = next_recycled_ + 1 == asid_holders_.size() ? 0 : next_recycled_ + 1;
  process.asid = std::exchange(holder->asid, std::nullopt);
  holder = &process;
  platform_.hw.mmu.flush(*process.asid);
  process.count(Count::tlb_flushes);
}

}  // namespace pagelab
