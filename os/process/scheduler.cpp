#include "os/process/scheduler.h"

#include <algorithm>
#include <utility>

namespace pagelab {
namespace {

int can_run(State state) { return state == State::ready || state == State::running ? 1 : 0; }

}  // namespace

void Scheduler::set_state(Thread& thread, State state) {
  const Duration now = platform_.now();
  if (thread.state == State::running) {
    thread.served += now - thread.state_since;
    running_ = nullptr;
    is_claimed_ = false;
  } else if (thread.state == State::ready) {
    queue_->remove(thread);
    --ready_;
  }
  if (state == State::running) {
    running_ = &thread;
  } else if (state == State::ready) {
    is_claimed_ = queue_->add(thread, running_, now) || is_claimed_;
    ++ready_;
  } else if (state != State::paging) {
    set_stalled(thread, false);
  }
  const int runnable = can_run(state) - can_run(thread.state);
  if (runnable != 0 && !thread.is_stalled) pressure_.change(now, 0, runnable);

  thread.process.accounts.time_in[thread.state] += now - thread.state_since;
  thread.state = state;
  thread.state_since = now;
  for (Observer* observer : platform_.observers) observer->on_state(now, thread.process);
}

void Scheduler::change_stall(Thread& thread, Duration moment) {
  thread.is_stalled = !thread.is_stalled;
  const int change = thread.is_stalled ? 1 : -1;
  pressure_.change(moment, change, -change * can_run(thread.state));
}

Thread* Scheduler::switch_to_next() {
  if (running_ != nullptr) {
    if (running_->fault.is_open() && !running_->fault.is_reclaiming()) return running_;  // its retry comes first
    preempt();
  }
  Thread& next = queue_->next();
  Process& process = next.process;
  if (&process != last_) {
    if (last_ != nullptr) {
      process.count(Count::context_switches);
      platform_.spend(platform_.config.switch_cost);
    }
    if (!process.space.asid) assign_asid(process);
    platform_.ports.mmu.activate(process.space.table, *process.space.asid);
    last_ = &process;
  }
  set_state(next, State::running);
  return running_;
}

/// Once ASIDs run out, they are recycled in turn.
void Scheduler::assign_asid(Process& process) {
  AddressSpace& space = process.space;
  if (asid_holders_.size() < std::max<std::uint64_t>(platform_.hardware.tlb.asids, 1)) {
    space.asid = Asid{static_cast<std::uint16_t>(asid_holders_.size())};
    asid_holders_.push_back(&space);
    return;
  }
  AddressSpace*& holder = asid_holders_[next_recycled_];
  next_recycled_ = next_recycled_ + 1 == asid_holders_.size() ? 0 : next_recycled_ + 1;
  space.asid = std::exchange(holder->asid, std::nullopt);
  holder = &space;
  platform_.ports.mmu.flush(*space.asid);
  process.count(Count::tlb_flushes);
}

}  // namespace pagelab
