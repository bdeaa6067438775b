#include "os/process/scheduler.h"

#include <algorithm>
#include <utility>

namespace pagelab {
namespace {

int can_run(State state) { return state == State::ready || state == State::running ? 1 : 0; }

/// A machine that keeps the page table in registers loads all of it, whether or not the entries are in use.
Duration time_to_load(const PageTable& table, const PageTableConfig& config) {
  if (config.load_cost == Duration{}) return {};
  const double entries = table.bytes() / static_cast<double>(number(config.entry_size));
  const double most = static_cast<double>(limits::kTime / config.load_cost);
  return config.load_cost * static_cast<std::int64_t>(std::min(entries, most));
}

}  // namespace

Scheduler::Scheduler(Platform& platform, Tlbs& tlbs)
    : platform_(platform),
      tlbs_(tlbs),
      queue_(make_ready_queue(platform.config, platform.cores())),
      running_(platform.cores()),
      cores_(platform.cores()),
      free_cores_(platform.cores()) {}

void Scheduler::set_state(Thread& thread, State state) {
  const Duration now = platform_.now();
  const Duration spell = now - thread.state_since;
  if (thread.state == State::running) {
    thread.served += spell;
    running_[number(*thread.core)] = nullptr;
    cores_[number(*thread.core)] = {.last = &thread, .free_since = now};
    ++free_cores_;
  } else if (thread.state == State::ready) {
    queue_->remove(thread);
    --ready_;
  }
  if (state == State::running) {
    running_[number(*thread.core)] = &thread;
    --free_cores_;
  } else if (state == State::ready) {
    enqueue(thread);
  } else if (state != State::paging) {
    set_stalled(thread, false);
  }
  const int runnable = can_run(state) - can_run(thread.state);
  if (runnable != 0 && !thread.is_stalled) pressure_.change(now, 0, runnable);

  thread.process.accounts.time_in[thread.state] += spell;
  if (thread.is_alive()) thread.lived += spell;
  thread.state = state;
  thread.state_since = now;
  for (Observer* observer : platform_.observers) observer->on_state(now, thread);
}

/// A woken thread for which no core is free may claim the one that it last ran on.
void Scheduler::enqueue(Thread& thread) {
  queue_->add(thread, running_, platform_.now());
  const CoreId core = thread.core.value_or(platform_.core);
  const Thread* rival = ++ready_ > free_cores_ ? running(core) : nullptr;
  if (rival != nullptr && queue_->preempts(thread, *rival, platform_.now())) cores_[number(core)].claimant = &thread;
}

void Scheduler::change_stall(Thread& thread, Duration moment) {
  thread.is_stalled = !thread.is_stalled;
  const int change = thread.is_stalled ? 1 : -1;
  pressure_.change(moment, change, -change * can_run(thread.state));
}

Thread* Scheduler::switch_to_next() {
  Thread* thread = running();
  if (thread != nullptr && thread->fault.is_open() && !thread->fault.is_reclaiming())
    return thread;  // its retry is first
  platform_.lock();
  if (thread != nullptr) preempt();
  Thread& next = queue_->next();
  platform_.spend(switch_to(next, platform_.core));
  set_state(next, State::running);
  return &next;
}

/// Its last core, whose TLBs may still hold its entries. Failing that, the one that has been free for longest, which is
/// the least likely to be wanted by another.
CoreId Scheduler::free_core_for(const Thread& thread) const {
  if (thread.core && running(*thread.core) == nullptr) return *thread.core;
  const auto free_since = [&](std::size_t core) {
    return running_[core] == nullptr ? cores_[core].free_since : kNever;
  };
  std::size_t best = 0;
  for (std::size_t core = 1; core < cores_.size(); ++core) best = free_since(core) < free_since(best) ? core : best;
  return static_cast<CoreId>(best);
}

/// The core pays for its own switch, outside the kernel's lock.
void Scheduler::start(Thread& thread, CoreId core) {
  platform_.lock();
  const Duration cost = switch_to(thread, core);
  set_state(thread, State::running);
  platform_.ports.other_cores.wake(core, platform_.now());
  platform_.ports.other_cores.interrupt(core, platform_.now(), cost);
}

/// Readies the core for the thread, and returns what that costs.
Duration Scheduler::switch_to(Thread& thread, CoreId core) {
  Process& process = thread.process;
  const Thread* last = cores_[number(core)].last;
  if (std::exchange(thread.core, core).value_or(core) != core) process.count(Count::migrations);
  for (Core& other : cores_) other.claimant = other.claimant == &thread ? nullptr : other.claimant;
  Duration cost{};
  if (last != nullptr && last != &thread) {
    process.count(Count::context_switches);
    cost = platform_.config.switch_cost;
  }
  if (last != nullptr && &last->process == &process) return cost;
  tlbs_.activate(core, process);
  return cost + time_to_load(process.space.table, platform_.hardware.page_table);
}

}  // namespace pagelab
