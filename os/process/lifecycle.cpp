#include "os/process/lifecycle.h"

#include <utility>

#include "base/errors.h"

namespace pagelab {

Lifecycle::Lifecycle(Platform& platform, std::deque<Process>& processes, Scheduler& scheduler, VirtualMemory& memory,
                     Swapper& swapper, Oracle& oracle)
    : platform_(platform),
      processes_(processes),
      scheduler_(scheduler),
      memory_(memory),
      swapper_(swapper),
      oracle_(oracle) {
  for (Process& process : processes_) {
    if (process.program.is_forked) continue;
    load(process);
    ++living_;
  }
}

/// Puts the thread at the start of its program.
void Lifecycle::load(Process& process) {
  const Program& program = process.program;
  Thread& thread = process.thread;
  if (program.open) thread.context.program = program.open();
  thread.context.pace = program.pace;
  thread.position = 0;
  if (program.io_every > 0) thread.next_io = process.time().references + program.io_every;
}

void Lifecycle::boot() {
  std::vector<Process*> first;
  for (Process& process : processes_) {
    if (process.program.is_forked) continue;
    if (process.program.start == Duration{}) {
      first.push_back(&process);
    } else {
      platform_.ports.devices.start(process.id, process.program.start);
    }
  }
  swapper_.admit(first);
}

void Lifecycle::on_arrival(Process& process) {
  const std::array arrivals{&process};
  swapper_.admit(arrivals);
}

Process& Lifecycle::child_of(const Process& parent, const Event& call) const {
  const auto& relatives = parent.program.relatives;
  ensure(relatives && number(call.child) < relatives->size(), "a trace forks and waits for its own processes");
  return processes_[number((*relatives)[number(call.child)])];
}

void Lifecycle::fork(Process& parent, Process& child) {
  parent.count(Count::forks);
  load(child);
  memory_.fork(parent, child);
  ++living_;
  on_arrival(child);
}

bool Lifecycle::wait(Thread& thread, Process& child) {
  if (child.thread.state == State::unborn || child.thread.has_ended()) return false;
  child.waiting_parent = &thread;
  scheduler_.set_state(thread, State::child);
  return true;
}

void Lifecycle::end(Process& process, State state) {
  Thread& thread = process.thread;
  scheduler_.set_state(thread, state);
  thread.context.pending = {};
  thread.context.restart.reset();
  thread.context.program.reset();
  process.read_windows = {};
  oracle_.forget_future(process);
  memory_.exit(process);
  if (Thread* parent = std::exchange(process.waiting_parent, nullptr)) scheduler_.wake(*parent);
  swapper_.on_exit(process);
  --living_;
}

}  // namespace pagelab
