#include "os/process/process.h"

namespace pagelab {

Process::Process(Program what, Space number, ThreadId first_thread, const HardwareConfig& hardware)
    : id(number), program(std::move(what)), space(hardware) {
  threads.reserve(program.threads.size());
  for (std::size_t i = 0; i < program.threads.size(); ++i)
    threads.emplace_back(*this, static_cast<ThreadId>(pagelab::number(first_thread) + i));
}

State Process::state() const {
  using enum State;
  for (const State state : {running, ready, paging, device, child, suspended, killed, exited}) {
    if (std::ranges::count(threads, state, &Thread::state) > 0) return state;
  }
  return unborn;
}

Accounts Process::accounts_at(Duration now) const {
  Accounts whole = accounts;
  for (const Thread& thread : threads) {
    const CpuCounters& cpu = thread.context.counters;
    whole.counts[Count::references] += cpu.references;
    whole.counts[Count::instructions] += cpu.instructions;
    whole.counts[Count::tlb_misses] += cpu.tlb_misses;
    whole.counts[Count::tlb_second_level_hits] += cpu.second_level_hits;
    whole.counts[Count::table_reads] += cpu.table_reads;
    whole.parts[Part::tlb] += cpu.tlb;
    whole.parts[Part::walk] += cpu.walk;
    whole.parts[Part::memory] += cpu.memory;
    whole.user += cpu.user;
    whole.time_in[thread.state] += now - thread.state_since;
    whole.life = std::max(whole.life, thread.lived + (thread.is_alive() ? now - thread.state_since : Duration{}));
  }
  return whole;
}

}  // namespace pagelab
