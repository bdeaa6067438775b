#include "hw/cpu/processor.h"

#include "hw/sim_time.h"

namespace pagelab {

void Processor::add(Cpu& cpu) {
  cpus_.push_back(&cpu);
  update_turn(cpu);
}

void Processor::install(Supervisor& kernel) {
  kernel_ = &kernel;
  for (Cpu* cpu : cpus_) cpu->install(kernel);
}

void Processor::limit_slices(std::size_t references) {
  longest_slice_ = std::min(references, JointSlice::kLongest);
  for (Cpu* cpu : cpus_) cpu->limit_slices(references);
}

bool Processor::run(Breakpoint breakpoint) {
  if (cpus_.size() == 1) return cpus_.front()->run(breakpoint);
  const bool goes_on = take_turns(breakpoint);
  if (goes_on) reached_ = std::max(reached_, std::min(turns_.first_time(), breakpoint.time));
  return goes_on;
}

bool Processor::take_turns(Breakpoint breakpoint) {
  const bool may_join = coupling_ == Coupling::direct && longest_slice_ > 1;
  while (turns_.first_time() < breakpoint.time && references_ < breakpoint.references) {
    const JointSlice::End end =
        may_join ? joint_slice_.run(*kernel_, longest_slice_, {breakpoint.time, breakpoint.references - references_})
                 : JointSlice::End{};
    references_ += end.references;
    Cpu& cpu = end.last != nullptr ? *end.last : *cpus_[number(turns_.first_core())];
    if (coupling_ == Coupling::lockstep) sc_core::wait(time_until(cpu.next_turn()));
    const std::uint64_t before = cpu.references();
    kernel_->on_core(cpu.id());
    const bool goes_on = end.last == nullptr ? cpu.step(breakpoint.time) : cpu.end_step(end.trap, breakpoint.time);
    references_ += cpu.references() - before;
    update_turn(cpu);
    update_turn(*cpus_.front());  // the step may have started a transfer, whose end will wake the first core
    if (!goes_on) return false;
  }
  return true;
}

void Processor::bring_level() {
  for (Cpu* cpu : cpus_) reached_ = std::max(reached_, cpu->time().now());
  for (Cpu* cpu : cpus_) {
    cpu->pause_until(reached_);
    update_turn(*cpu);
  }
}

void Processor::wake(CoreId core, Duration moment) {
  cpus_[number(core)]->wake(moment);
  update_turn(*cpus_[number(core)]);
}

void Processor::interrupt(CoreId core, Duration moment, Duration cost) {
  cpus_[number(core)]->interrupt(moment, cost);
  update_turn(*cpus_[number(core)]);
}

}  // namespace pagelab
