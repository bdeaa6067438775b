#include "hw/cpu/joint_slice.h"

#include <utility>

namespace pagelab {

JointSlice::End JointSlice::run(Supervisor& kernel, std::size_t attempts, Breakpoint breakpoint) {
  End end;
  std::size_t done = 0;
  bool goes_on = true;
  while (goes_on && done < attempts && end.references < breakpoint.references) {
    const CoreId core = turns_.first_core();
    Lane& lane = lanes_[number(core)];
    if (turns_.first_time() >= lane.deadline && !join(kernel, core, breakpoint.time)) break;
    const std::size_t most = std::min(attempts - done, breakpoint.references - end.references);
    if (const std::size_t hits = execute_hits(std::span(frames_).subspan(done, most)); hits > 0) {
      done += hits;
      end.references += hits;
      goes_on = lanes_[number(last_)].next != lanes_[number(last_)].end;
      continue;
    }
    goes_on = attempt(last_ = core, done, end);
    if (end.trap != nullptr) break;
    ++done;
    lane.first_uncharged = ++lane.next;
    goes_on = goes_on && lane.next != lane.end;
  }
  if (joined_.empty()) return end;
  end.last = cpus_[number(last_)];
  kernel.on_core(last_);
  retire(kernel, done);
  return end;
}

/// The leading turns that are plain hits. It stops after one that is the last of its lane. On its own, this loop
/// keeps more in the host's registers.
[[gnu::noinline]] std::size_t JointSlice::execute_hits(std::span<Frame> frames) {
  std::size_t hits = 0;
  CoreId last = last_;
  while (hits < frames.size()) {
    const CoreId core = turns_.first_core();
    Lane& lane = lanes_[number(core)];
    if (turns_.first_time() >= lane.deadline || lane.translator == nullptr) break;
    const Reference* const reference = lane.next;
    if (!lane.translator->translate_hit(*reference, frames[hits])) break;
    const std::int64_t instructions = reference->starts_instruction ? 1 : 0;
    last = core;
    turns_.delay_first(lane.hit_time + lane.instruction_time * instructions);
    ++hits;
    lane.uncharged_instructions += instructions;
    if ((lane.next = reference + 1) == lane.end) break;
  }
  last_ = last;
  return hits;
}

/// Returns false if the core's next step is more than an attempt, or is not due before `limit`.
bool JointSlice::join(Supervisor& kernel, CoreId core, Duration limit) {
  Lane& lane = lanes_[number(core)];
  Cpu& cpu = *cpus_[number(core)];
  const Duration deadline = std::min(limit, cpu.next_interrupt());
  if (lane.context != nullptr || cpu.next_turn() >= deadline) return false;
  const Slice slice = kernel.undisturbed_slice(core);
  if (slice.context == nullptr || slice.context->pending.references.empty() || slice.context->attempts.has_trapped)
    return false;

  const Batch& pending = slice.context->pending;
  const Pace pace = cpu.take_up(*slice.context);
  lane = {.deadline = deadline,
          .next = pending.references.data(),
          .end = pending.references.data() + std::min(pending.references.size(), slice.references),
          .translator = pending.weights.empty() ? &cpu.translator_ : nullptr,
          .hit_time = cpu.translator_.hit_latency() + pace.memory,
          .instruction_time = pace.instruction,
          .first_uncharged = pending.references.data(),
          .context = slice.context,
          .most = slice.references};
  joined_.push_back(core);
  return true;
}

/// The long way, for all but plain hits. Returns whether the kernel lets the core go on after it.
bool JointSlice::attempt(CoreId core, std::size_t position, End& end) {
  Lane& lane = lanes_[number(core)];
  Cpu& cpu = *cpus_[number(core)];
  charge(core);
  const auto index = static_cast<std::size_t>(lane.next - lane.context->pending.references.data());
  const std::uint64_t references = cpu.execute_one(*lane.context, index, position, frames_[position]);
  turns_.delay_first(cpu.time().now() - turns_.first_time());
  if (references == 0) end.trap = lane.next;
  end.references += references;
  return (lane.references += references) < lane.most;
}

void JointSlice::charge(CoreId core) {
  Lane& lane = lanes_[number(core)];
  const auto hits = static_cast<std::uint64_t>(lane.next - std::exchange(lane.first_uncharged, lane.next));
  if (hits == 0) return;
  cpus_[number(core)]->charge_hits(lane.context->counters, hits, std::exchange(lane.uncharged_instructions, 0));
  lane.references += hits;
}

void JointSlice::retire(Supervisor& kernel, std::size_t done) {
  progress_.clear();
  for (const CoreId core : joined_) {
    charge(core);
    Lane& lane = lanes_[number(core)];
    Context& context = *std::exchange(lane.context, nullptr);
    lane.deadline = {};
    const auto count = static_cast<std::size_t>(lane.next - context.pending.references.data());
    if (count > 0) progress_.push_back({core, cpus_[number(core)]->take_done(context, count, lane.references)});
  }
  joined_.clear();
  if (done > 0) kernel.on_joint_retire(progress_, std::span(frames_).first(done));
}

}  // namespace pagelab
