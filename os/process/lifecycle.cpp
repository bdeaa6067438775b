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

/// Puts each thread at the start of its program.
void Lifecycle::load(Process& process) {
  const Program& program = process.program;
  process.is_dying = false;
  for (std::size_t i = 0; i < process.threads.size(); ++i) {
    Thread& thread = process.threads[i];
    if (!program.is_hosted()) thread.context.program = program.threads[i]();
    thread.context.pace = program.pace;
    thread.position = 0;
    if (program.io_every > 0) thread.next_io = thread.context.counters.references + program.io_every;
  }
}

void Lifecycle::boot() {
  std::vector<Process*> first;
  for (Process& process : processes_) {
    if (process.program.is_forked) continue;
    if (process.program.start == Duration{}) {
      first.push_back(&process);
    } else {
      platform_.ports.devices.start(process.threads.front().id, process.program.start);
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
  if (!child.threads.front().is_alive()) return false;
  child.waiting_parent = &thread;
  scheduler_.set_state(thread, State::child);
  return true;
}

void Lifecycle::end(Thread& thread, State state) {
  Process& process = thread.process;
  process.is_dying = process.is_dying || state == State::killed;
  scheduler_.set_state(thread, state);
  thread.context.pending = {};
  thread.context.attempts = {};
  thread.context.program.reset();
  oracle_.forget_future(thread);
  if (!process.has_ended()) return swapper_.on_pause(thread);
  process.read_windows = {};
  memory_.exit(process);
  if (Thread* parent = std::exchange(process.waiting_parent, nullptr)) scheduler_.wake(*parent);
  swapper_.on_exit(process);
  --living_;
}

}  // namespace pagelab
