#include "hw/cpu/cpu.h"

#include "base/errors.h"
#include "hw/sim_time.h"

namespace pagelab {
namespace {

/// Beside other cores, a `compute` event goes on for about this long in one step.
constexpr Duration kComputeStep = std::chrono::microseconds(10);

/// Takes the program's next batch if the last one is used up.
bool has_ended(Context& context) {
  if (!context.pending.is_end() || !context.program) return false;
  context.pending = context.program->next_batch();
  return context.pending.is_end();
}

}  // namespace

Cpu::Cpu(const sc_core::sc_module_name& name, CoreId id, const HardwareConfig& config, Wiring wiring, Coupling coupling)
    : sc_module(name),
      id_(id),
      wiring_(wiring),
      translator_(wiring.mmu.translator()),
      machine_pace_{config.cpu.instruction_time, config.memory.latency},
      coupling_(coupling),
      waits_after_attempts_(coupling == Coupling::lockstep && config.cpu.cores == 1),
      refills_in_kernel_(config.tlb.refill == DoneBy::software),
      is_asleep_(id != CoreId::first),
      extension_(new ReferenceExtension) {
  payload_.set_extension(extension_);
}

bool Cpu::run(Breakpoint breakpoint) {
  if (wiring_.clock.due() == kNever) wiring_.clock.rearm(time_.now());
  bool in_reference = false;  // a trap that the kernel mends at once leads straight to the retry
  while (in_reference || (time_.now() < breakpoint.time && references_ < breakpoint.references)) {
    if (!in_reference && next_interrupt() <= time_.now()) take_interrupts();
    Slice slice = kernel_->dispatch();
    if (slice.finished) return false;
    if (slice.context == nullptr) {
      in_reference = false;
      if (slice.is_kernel_busy) continue;
      skip_resting_ticks(breakpoint.time);
      time_.idle_until(std::min(next_interrupt(), breakpoint.time));
      continue;
    }
    slice.references = std::min(slice.single_step ? 1 : slice.references, breakpoint.references - references_);
    in_reference = execute(slice, std::min(next_interrupt(), breakpoint.time));
  }
  return true;
}

bool Cpu::step(Duration limit) {
  wake(next_turn());
  if (next_interrupt() <= time_.now()) take_interrupts();
  return dispatch_one(limit);
}

bool Cpu::end_step(const Reference* trap, Duration limit) { return !end_slice(trap) || dispatch_one(limit); }

bool Cpu::dispatch_one(Duration limit) {
  Slice slice;
  do {
    slice = kernel_->dispatch();
    slice.references = 1;
  } while (slice.context != nullptr && execute(slice, time_.now() + kComputeStep));
  if (slice.context == nullptr && !slice.is_kernel_busy && !slice.finished) sleep(limit);
  return !slice.finished;
}

/// The first core keeps time for the kernel. Any other stops its clock while it has nothing to run.
void Cpu::sleep(Duration limit) {
  is_asleep_ = true;
  id_ == CoreId::first ? skip_resting_ticks(limit) : wiring_.clock.stop();
}

void Cpu::wake(Duration moment) {
  is_asleep_ = false;
  time_.idle_until(moment);
  if (wiring_.clock.due() == kNever) wiring_.clock.rearm(time_.now());
}

void Cpu::interrupt(Duration moment, Duration cost) {
  if (is_asleep_) time_.idle_until(moment);
  time_.spend_kernel(cost);
}

/// Takes what is pending now, in the order disks, devices, clock. What falls due meanwhile waits for the next call.
void Cpu::take_interrupts() {
  if (next_transfer() <= time_.now()) {
    kernel_->before_transfers();
    if (wiring_.disk.due() <= time_.now()) take_finished_requests(wiring_.disk);
    if (wiring_.file_disk.due() <= time_.now()) take_finished_requests(wiring_.file_disk);
    if (wiring_.devices.due() <= time_.now()) take_finished_clients();
  }
  if (wiring_.clock.due() <= time_.now()) take_tick();
}

void Cpu::take_finished_requests(Disk& disk) {
  disk.catch_up(time_.now());
  disk.take_finished(finished_requests_);
  for (const DiskRequest& request : finished_requests_) kernel_->on_disk(request);
}

void Cpu::take_finished_clients() {
  wiring_.devices.catch_up(time_.now());
  wiring_.devices.take_finished(finished_clients_);
  for (const ThreadId client : finished_clients_) kernel_->on_device(client);
}

void Cpu::take_tick() {
  wiring_.clock.await_tick();
  kernel_->on_tick();
  wiring_.clock.rearm(time_.now());
}

void Cpu::skip_resting_ticks(Duration limit) {
  const std::optional<Duration> cost = kernel_->resting_tick_cost();
  if (!cost) return;
  const Duration transfer = next_transfer();
  ensure(transfer != kNever, "an idle machine waits for something: it is deadlocked");
  skip_ticks(std::min(transfer, limit), *cost);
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

/// Makes at least one step, and goes on until the deadline. Returns whether a retry is to follow at once.
bool Cpu::execute(const Slice& slice, Duration deadline) {
  Context& context = *slice.context;
  take_up(context);
  if (has_ended(context)) {
    kernel_->on_exit();
  } else if (context.pending.event == nullptr) {
    return execute_references(context, slice.references, deadline);
  } else if (context.pending.event->kind == Event::Kind::compute) {
    compute(context, slice.single_step ? 1 : UINT64_MAX, deadline);
    kernel_->on_slice_end();
  } else {
    kernel_->on_call(*context.pending.event);
  }
  return false;
}

inline bool Cpu::execute_references(Context& context, std::uint64_t most, Duration deadline) {
  const Batch batch = context.pending;
  const std::size_t count = std::min({batch.references.size(), longest_slice_, most});
  const bool is_condensed = !batch.weights.empty();
  const auto [done, references, has_trapped] = is_condensed
                                                   ? execute_condensed(context, count, most, deadline)
                                                   : execute_exact(context, batch.references.first(count), deadline);
  if (done > 0) kernel_->on_retire(take_done(context, done, references), std::span(frames_).first(done));
  return end_slice(has_trapped ? &batch.references[done] : nullptr);
}

/// Takes the first `count` pending references out of the context. They stand for `references` in all.
Batch Cpu::take_done(Context& context, std::size_t count, std::uint64_t references) {
  const Batch batch = context.pending;
  const std::size_t weights = batch.weights.empty() ? 0 : count;
  references_ += references;
  context.counters.references += references;
  context.pending = {batch.references.subspan(count), batch.weights.subspan(weights)};
  return {batch.references.first(count), batch.weights.first(weights)};
}

/// Returns whether a retry is to follow at once.
inline bool Cpu::end_slice(const Reference* trap) {
  if (trap != nullptr) return kernel_->on_trap(*trap);
  has_ended(*context_) ? kernel_->on_exit() : kernel_->on_slice_end();
  return false;
}

inline Cpu::Progress Cpu::execute_exact(Context& context, std::span<const Reference> references, Duration deadline) {
  std::size_t done = 0;
  do {
    if (coupling_ == Coupling::direct && !context.attempts.has_trapped && translator_.is_hinted(references[done])) {
      const std::size_t hits = execute_hits(context.counters, references.subspan(done), &frames_[done], deadline);
      done += hits;
      if (hits > 0 && (done == references.size() || time_.now() >= deadline)) break;
    }
    translator_.set_position(done);
    translator_.look_ahead(context.pending.references.subspan(done));
    if (!attempt(context, references[done], frames_[done])) return {done, done, true};
    ++done;
  } while (done < references.size() && time_.now() < deadline);
  return {done, done};
}

Cpu::Progress Cpu::execute_condensed(Context& context, std::size_t count, std::uint64_t most, Duration deadline) {
  Progress progress;
  do {
    const std::uint64_t references = execute_one(context, progress.done, progress.done, frames_[progress.done]);
    if (references == 0) return {progress.done, progress.references, true};
    progress.references += references;
  } while (++progress.done < count && progress.references < most && time_.now() < deadline);
  return progress;
}

/// Attempts the pending reference at `index`, which has this position in its slice. Returns how many references have
/// completed: none after a trap. A condensed one goes through the MMU like any other, and the rest of what it stands
/// for counts as TLB hits.
std::uint64_t Cpu::execute_one(Context& context, std::size_t index, std::size_t position, Frame& frame) {
  translator_.set_position(position);
  translator_.look_ahead(context.pending.references.subspan(index));
  if (!attempt(context, context.pending.references[index], frame)) return 0;
  if (context.pending.weights.empty()) return 1;
  const Weight weight = context.pending.weights[index];
  charge_hits(context.counters, weight.references - 1, weight.instructions);
  return weight.references;
}

/// The fast path: the leading references that hit the TLB and are sure to start before the deadline.
std::size_t Cpu::execute_hits(CpuCounters& counters, std::span<const Reference> references, Frame* frames,
                              Duration deadline) {
  const Duration dearest = translator_.hit_latency() + pace_.memory + pace_.instruction;
  const Duration left = std::max(deadline - time_.now(), Duration{});
  if (dearest * std::ssize(references) > left) references = references.first(left / dearest);
  const Hits hits = translator_.translate_hits(references, frames);
  charge_hits(counters, hits.references, hits.instructions);
  return hits.references;
}

/// Runs the instructions of a `compute` event that start before the deadline, and at least one.
void Cpu::compute(Context& context, std::uint64_t most, Duration deadline) {
  const std::uint64_t whole = context.pending.event->instructions;
  if (pace_.instruction > Duration{}) {
    const Duration left = std::max(std::min(deadline, limits::kTime) - time_.now(), Duration(1));
    most = std::min<std::uint64_t>(most, (left - Duration(1)) / pace_.instruction + 1);
  }
  const std::uint64_t count = std::min(most, whole - context.computed);
  charge_hits(context.counters, 0, count);
  if ((context.computed += count) < whole) return;
  context.computed = 0;
  context.pending = {};
}

void Cpu::charge_hits(CpuCounters& counters, std::uint64_t references, std::uint64_t instructions) {
  const Duration tlb = translator_.hit_latency() * static_cast<std::int64_t>(references);
  const Duration memory = pace_.memory * static_cast<std::int64_t>(references);
  const Duration cost = tlb + memory + pace_.instruction * static_cast<std::int64_t>(instructions);
  counters.instructions += instructions;
  counters.tlb += tlb;
  counters.memory += memory;
  counters.user += cost;
  time_.spend_user(cost);
}

/// One attempt. Its time is charged at once; the rest is counted when the reference completes. Returns whether it has.
inline bool Cpu::attempt(Context& context, const Reference& reference, Frame& frame) {
  const Translation translation =
      coupling_ == Coupling::direct ? translator_.translate(reference) : transact(reference);
  const bool is_done = translation.outcome == Outcome::done;
  const Duration memory = is_done ? pace_.memory : Duration{};
  Duration cost = (reference.starts_instruction ? pace_.instruction : Duration{}) + translation.tlb + memory;
  refills_in_kernel_ ? time_.spend_kernel(translation.walk) : void(cost += translation.walk);
  CpuCounters& counters = context.counters;
  counters.user += cost;
  counters.table_reads += translation.tables_read;
  time_.spend_user(cost);
  if (waits_after_attempts_) sc_core::wait(time_until(time_.now()));

  Attempts& attempts = context.attempts;
  if (!attempts.has_trapped)
    attempts = {.walked = translation.walked, .second_level_hit = translation.second_level_hit};
  attempts.tlb += translation.tlb;
  attempts.walk += translation.walk;
  attempts.has_trapped = !is_done;
  if (!is_done) return false;
  counters.instructions += reference.starts_instruction ? 1 : 0;
  counters.tlb_misses += attempts.walked ? 1 : 0;
  counters.second_level_hits += attempts.second_level_hit ? 1 : 0;
  counters.tlb += attempts.tlb;
  counters.walk += attempts.walk;
  counters.memory += memory;
  frame = translation.frame;
  return true;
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
