#include "hw/cpu/cpu.h"

#include "base/errors.h"
#include "hw/sim_time.h"

namespace pagelab {
namespace {

/// Takes the program's next block if the last one is used up.
bool has_ended(Context& context) {
  if (!context.pending.empty() || !context.program) return false;
  context.pending = context.program->next();
  return context.pending.empty();
}

}  // namespace

Cpu::Cpu(const sc_core::sc_module_name& name, const HardwareConfig& config, Wiring wiring, Coupling coupling)
    : sc_module(name),
      wiring_(wiring),
      translator_(wiring.mmu.translator()),
      instruction_time_(config.cpu.instruction_time),
      coupling_(coupling),
      extension_(new ReferenceExtension) {
  payload_.set_extension(extension_);
}

bool Cpu::run(Breakpoint breakpoint) {
  if (wiring_.clock.due() == kNever) wiring_.clock.rearm(time_.now());
  bool in_reference = false;  // a trap that the kernel mends at once leads straight to the retry
  while (in_reference || (time_.now() < breakpoint.time && references_ < breakpoint.references)) {
    if (!in_reference && next_interrupt() <= time_.now()) take_interrupts();
    const Slice slice = kernel_->dispatch();
    if (slice.finished) return false;
    if (slice.context == nullptr) {
      idle(breakpoint.time);
      continue;
    }
    in_reference = execute(*slice.context, std::min(slice.references, breakpoint.references - references_),
                           std::min(next_interrupt(), breakpoint.time));
  }
  return true;
}

/// Takes what is pending now, in the order disk, devices, clock. What falls due meanwhile waits for the next call.
void Cpu::take_interrupts() {
  if (wiring_.disk.due() <= time_.now()) {
    wiring_.disk.catch_up(time_.now());
    wiring_.disk.take_finished(finished_requests_);
    for (const DiskRequest& request : finished_requests_) kernel_->on_disk(request);
  }
  if (wiring_.devices.due() <= time_.now()) {
    wiring_.devices.catch_up(time_.now());
    wiring_.devices.take_finished(finished_clients_);
    for (const Space client : finished_clients_) kernel_->on_device(client);
  }
  if (wiring_.clock.due() <= time_.now()) take_tick();
}

void Cpu::take_tick() {
  wiring_.clock.catch_up(time_.now());
  kernel_->on_tick();
  wiring_.clock.rearm(time_.now());
}

void Cpu::idle(Duration limit) {
  if (const std::optional<Duration> cost = kernel_->resting_tick_cost()) {
    const Duration wake = std::min(wiring_.disk.due(), wiring_.devices.due());
    ensure(wake != kNever, "an idle machine waits for something: it is deadlocked");
    skip_ticks(std::min(wake, limit), *cost);
  }
  time_.idle_until(std::min(next_interrupt(), limit));
}

/// Charges the ticks that are over before `until`, without simulating them.
void Cpu::skip_ticks(Duration until, Duration cost) {
  const Duration first = wiring_.clock.due();
  if (first < time_.now() || first + cost >= until) return;
  const Duration period = wiring_.clock.period();
  const Duration stride = cost < period ? period : (cost / period + 1) * period;
  const std::int64_t further = (until - first - cost - Duration(1)) / stride;
  time_.spend_kernel(cost * (further + 1));
  time_.idle_until(first + stride * further + cost);
  wiring_.clock.rearm(time_.now());
}

/// Runs at least one attempt, and then on until the deadline. Returns whether a retry is to follow at once.
bool Cpu::execute(Context& context, std::uint64_t most, Duration deadline) {
  if (has_ended(context)) {
    kernel_->on_exit();
    return false;
  }
  const auto slice = context.pending.first(std::min({context.pending.size(), longest_slice_, most}));
  std::size_t done = 0;
  Outcome outcome = Outcome::done;
  do {
    if (coupling_ == Coupling::direct && !context.restart && translator_.is_hinted(slice[done])) {
      const std::size_t hits = execute_hits(context.counters, slice.subspan(done), &frames_[done], deadline);
      done += hits;
      if (hits > 0 && (done == slice.size() || time_.now() >= deadline)) break;
    }
    translator_.set_position(done);
    const Translation translation = attempt(context, slice[done]);
    outcome = translation.outcome;
    if (outcome == Outcome::done) frames_[done++] = translation.frame;
  } while (outcome == Outcome::done && done < slice.size() && time_.now() < deadline);

  references_ += done;
  context.counters.references += done;
  context.pending = context.pending.subspan(done);
  if (done > 0) kernel_->on_retire(slice.first(done), std::span(frames_).first(done));
  if (outcome != Outcome::done) return kernel_->on_trap(slice[done]);
  if (has_ended(context)) {
    kernel_->on_exit();
  } else {
    kernel_->on_slice_end();
  }
  return false;
}

/// The fast path: the leading references that hit the TLB and are sure to start before the deadline.
std::size_t Cpu::execute_hits(CpuCounters& counters, std::span<const Reference> references, Frame* frames,
                              Duration deadline) {
  const Duration access = translator_.hit_latency() + wiring_.mmu.memory_latency();
  const Duration dearest = access + instruction_time_;
  const Duration left = std::max(deadline - time_.now(), Duration{});
  if (dearest * std::ssize(references) > left) references = references.first(left / dearest);

  const Hits hits = translator_.translate_hits(references, frames);
  const auto count = static_cast<std::int64_t>(hits.references);
  const Duration cost = access * count + instruction_time_ * static_cast<std::int64_t>(hits.instructions);
  counters.instructions += hits.instructions;
  counters.tlb += translator_.hit_latency() * count;
  counters.memory += wiring_.mmu.memory_latency() * count;
  counters.user += cost;
  time_.spend_user(cost);
  return hits.references;
}

/// One attempt. Its time is charged at once; the rest is counted when the reference completes.
inline Translation Cpu::attempt(Context& context, const Reference& reference) {
  Translation translation = coupling_ == Coupling::direct ? translator_.translate(reference) : transact(reference);
  const Duration memory = translation.outcome == Outcome::done ? wiring_.mmu.memory_latency() : Duration{};
  const Duration cost =
      (reference.starts_instruction ? instruction_time_ : Duration{}) + translation.tlb + translation.walk + memory;
  CpuCounters& counters = context.counters;
  counters.user += cost;
  time_.spend_user(cost);
  if (coupling_ == Coupling::lockstep) sc_core::wait(time_until(time_.now()));

  if (const auto& earlier = context.restart) {
    translation.walked = earlier->walked;  // the first attempt says whether the reference missed
    translation.second_level_hit = earlier->second_level_hit;
    translation.tlb += earlier->tlb;
    translation.walk += earlier->walk;
  }
  if (translation.outcome != Outcome::done) return *(context.restart = translation);
  context.restart.reset();
  counters.instructions += reference.starts_instruction ? 1 : 0;
  counters.tlb_misses += translation.walked ? 1 : 0;
  counters.second_level_hits += translation.second_level_hit ? 1 : 0;
  counters.tlb += translation.tlb;
  counters.walk += translation.walk;
  counters.memory += memory;
  return translation;
}

Translation Cpu::transact(const Reference& reference) {
  extension_->reference = reference;
  payload_.set_command(reference.access == Access::store ? tlm::TLM_WRITE_COMMAND : tlm::TLM_READ_COMMAND);
  payload_.set_response_status(tlm::TLM_INCOMPLETE_RESPONSE);
  sc_core::sc_time delay;
  to_mmu->b_transport(payload_, delay);

  const Translation& translation = extension_->translation;
  const bool done = translation.outcome == Outcome::done;
  const sc_core::sc_time direct =
      to_sc_time(translation.tlb + translation.walk) + to_sc_time(done ? wiring_.mmu.memory_latency() : Duration{});
  ensure(payload_.is_response_ok() == done && delay == direct, "a transaction agrees with the direct interface");
  return translation;
}

}  // namespace pagelab
