#include "os/kernel.h"

#include <utility>

namespace pagelab {
namespace {

/// After this many ticks on an idle machine, even a 64-bit aging counter has stopped changing. That takes 64
/// whole ticks, and the first and the last of these may not be whole.
constexpr unsigned kTicksToRest = 66;

std::deque<Process> processes_for(std::vector<Program> programs, const HardwareConfig& hardware) {
  std::deque<Process> processes;
  std::size_t threads = 0;
  for (Program& program : programs) {
    const auto id = static_cast<Space>(processes.size());
    threads += processes.emplace_back(std::move(program), id, static_cast<ThreadId>(threads), hardware).threads.size();
  }
  return processes;
}

}  // namespace

Kernel::Kernel(Platform platform, std::vector<Program> programs, bool check)
    : platform_(std::move(platform)),
      processes_(processes_for(std::move(programs), platform_.hardware)),
      checker_(check ? std::make_unique<Checker>(platform_, processes_) : nullptr) {
  if (checker_) {
    platform_.contents = checker_.get();
    platform_.observers.push_back(checker_.get());
  }
  equip_processes();
  pools_.assign(processes_, allocator_.is_global());
  oracle_.prepare(pools_.needs());
  memory_.set_up(processes_);
  ticks_only_preempt_ = !pools_.needs().ticks && !processes_.front().working_set && !allocator_.needs_ticks() &&
                        swapper_.controller() == nullptr;
}

/// Gives each process its prefetcher, and a meter for its working set if anything reads that.
void Kernel::equip_processes() {
  std::optional<Window> window = allocator_.window();
  if (!window && swapper_.controller() != nullptr) window = swapper_.controller()->window();
  if (!window && platform_.config.prepage == Prepage::working_set) {
    Options defaults("working-set");
    window = Window::from(defaults, platform_.hardware);
  }
  for (Process& process : processes_) {
    for (Thread& thread : process.threads) threads_.push_back(&thread);
    process.prefetcher = make_prefetcher(platform_.config.prefetch);
    if (!window) continue;
    process.working_set = std::make_unique<WorkingSetMeter>(
        *window, [&process](Page page) { return VirtualMemory::is_shared(process, page); });
  }
}

Slice Kernel::dispatch() {
  if (!std::exchange(has_booted_, true)) {  // not before, since only a SystemC thread may ask the disk for anything
    lifecycle_.boot();
    leave();
  }
  Thread* thread = next_thread();
  if (thread == nullptr) return {.finished = has_finished()};
  idle_ticks_ = 0;
  if (thread->fault.is_reclaiming()) {
    const Entry entry = enter();
    faults_.reclaim(*thread);
    go_on_or_block(*thread, entry);
    return {.is_kernel_busy = true};
  }
  scheduler_.set_stalled(*thread, false);
  if (thread->fault.is_open() && !thread->fault.is_for_call()) {
    platform_.lock();
    faults_.map_for_retry(*thread);
  }
  if (thread->fault.is_open() || thread->process.residence == Residence::leaving) {
    return {.context = &thread->context, .single_step = true};
  }
  return slice_for(*thread);
}

/// Input is delivered first, and a thread dies with its process. Either can block it or wake another, so the scheduler
/// is then asked again.
Thread* Kernel::next_thread() {
  while (Thread* thread = scheduler_.dispatch()) {
    if (thread->transfer && !thread->fault.is_reclaiming()) {
      deliver_input(*thread);
    } else if (thread->process.is_dying && !thread->fault.is_open()) {
      platform_.lock();
      lifecycle_.end(*thread, State::killed);
      leave();
    } else {
      return thread;
    }
  }
  return nullptr;
}

Slice Kernel::slice_for(Thread& thread) {
  const Process& process = thread.process;
  const std::uint64_t until_io = thread.next_io - thread.context.counters.references;
  return {&thread.context, process.working_set ? std::min(until_io, process.working_set->quiet_for()) : until_io};
}

/// A joint slice keeps the order of the frames, but not that of the references of different cores. The checker needs
/// that order, and so does a prefetcher or a working set that several threads share.
Slice Kernel::undisturbed_slice(CoreId core) {
  Thread* thread = scheduler_.running(core);
  if (thread == nullptr || scheduler_.must_switch(core)) return {};
  const Process& process = thread->process;
  const bool needs_kernel = thread->fault.is_open() || thread->transfer || thread->is_stalled || process.is_dying ||
                            process.residence == Residence::leaving;
  const bool needs_order = checker_ || (process.threads.size() > 1 && (process.prefetcher || process.working_set));
  return needs_kernel || needs_order ? Slice{} : slice_for(*thread);
}

/// Copies input from the kernel's buffer to the process, whose page may have to come back first. That is a fault of the
/// kernel's, and of no reference.
void Kernel::deliver_input(Thread& thread) {
  platform_.lock();
  const Reference buffer = thread.transfer->buffer;
  const PageTable& table = thread.process.space.table;
  if (!thread.fault.is_open() && !table.find(buffer.page)->mapped) {
    thread.process.count(Count::buffer_faults);
    if (!fault(thread, buffer) || thread.fault.is_reclaiming()) return;
  }
  if (thread.fault.is_open()) faults_.map_for_retry(thread);
  pools_.note_marks();
  devices_.copy_out(thread, table.find(buffer.page)->frame);
  faults_.close(thread);
  leave();
}

void Kernel::on_retire(const Batch& done, std::span<Frame> frames) {
  Thread& thread = *scheduler_.running();
  Process& process = thread.process;
  last_reference_ = {done.references.back(), frames.back()};
  if (checker_) checker_->on_references(process, done.references, frames);
  note_references(thread, done);
  huge_pages_.note_uses(frames);
  if (thread.fault.is_open() && !frames_[thread.fault.frame()].in_policy) {
    pools_.note_marks();  // the policy will learn of the page with its bits set, and that stands for the use
  } else {
    pools_.note_uses_and_marks(*process.pool, frames);
  }
  if (thread.fault.is_open()) faults_.finish(thread);
  follow_working_set(process);
}

/// Only the core that made the last attempt can have reached the end of its slice. The kernel is running on that core.
void Kernel::on_joint_retire(std::span<const CoreProgress> cores, std::span<Frame> frames) {
  Process& last = scheduler_.running()->process;
  bool has_last_retired = false;
  idle_ticks_ = 0;
  for (const auto& [core, done] : cores) {
    note_references(*scheduler_.running(core), done);
    if (core != platform_.core) continue;
    last_reference_ = {done.references.back(), frames.back()};
    has_last_retired = true;
  }
  huge_pages_.note_uses(frames);
  pools_.note_uses_and_marks(*last.pool, frames);
  if (has_last_retired) follow_working_set(last);
}

void Kernel::note_references(Thread& thread, const Batch& done) {
  Process& process = thread.process;
  note_progress(process);
  oracle_.advance(thread, done.references.size());
  if (process.prefetcher) process.prefetcher->observe(done.references);
  if (thread.recent_guesses.has_next_among(done.references)) process.count(Count::prefetches_used_next);
  if (process.working_set) process.working_set->observe(done.references, done.weights);
}

void Kernel::note_progress(Process& process) {
  if (!std::exchange(process.ran_since_tick, true)) ran_since_tick_.push_back(&process);
}

void Kernel::follow_working_set(Process& process) {
  if (!process.working_set) return;
  expired_.clear();
  process.working_set->expire(expired_);
  if (expired_.empty() || allocator_.is_global()) return;
  platform_.lock();
  allocator_.on_expire(process, expired_);
}

void Kernel::on_slice_end() {
  Thread& thread = *scheduler_.running();
  Process& process = thread.process;
  note_progress(process);
  if (thread.context.counters.references >= thread.next_io) {
    platform_.lock();
    devices_.start(thread, last_reference_);
  }
  if (process.residence != Residence::leaving) return finish_entry();
  swapper_.on_pause(thread);
  leave();
}

bool Kernel::on_trap(const Reference& reference) {
  idle_ticks_ = 0;
  pools_.note_marks();
  return fault(*scheduler_.running(), reference);
}

Kernel::Entry Kernel::enter() {
  const Entry entry{platform_.now(), reclaimer_.replacements()};
  platform_.lock();
  return entry;
}

/// Returns true if the fault is mended at once. Otherwise the thread is blocked, or its process killed.
bool Kernel::fault(Thread& thread, const Reference& reference) {
  const Entry entry = enter();
  if (faults_.begin(thread, reference)) return go_on_or_block(thread, entry);
  faults_.close(thread);
  lifecycle_.end(thread, State::killed);
  leave();
  return false;
}

void Kernel::on_call(const Event& call) {
  Thread& thread = *scheduler_.running();
  const Entry entry = enter();
  calls_.step(thread, call);
  if (thread.fault.is_open()) return void(go_on_or_block(thread, entry));
  swapper_.on_pause(thread);
  leave();
}

/// Leaves the kernel for a thread that has asked for a page. Returns true if it has the page.
bool Kernel::go_on_or_block(Thread& thread, const Entry& entry) {
  const bool has_reclaimed = reclaimer_.replacements() != entry.replacements;
  if (has_reclaimed || thread.waits_for_memory()) scheduler_.set_stalled_since(thread, entry.time);
  leave();
  thread.fault_times.kernel += platform_.now() - entry.time;
  if (!thread.must_wait()) return true;
  pager_.block(thread);
  scheduler_.fill_free_cores();
  return false;
}

void Kernel::on_exit() {
  platform_.lock();
  lifecycle_.end(*scheduler_.running(), State::exited);
  leave();
}

void Kernel::on_disk(const DiskRequest& request) {
  const Duration taken = platform_.now();
  idle_ticks_ = 0;
  platform_.spend(platform_.config.interrupt_cost);
  pager_.on_transfer(request, taken);
  faults_.wake_throttled();
  leave();
}

void Kernel::on_device(ThreadId client) {
  Thread& thread = *threads_[number(client)];
  idle_ticks_ = 0;
  if (thread.state == State::unborn) {
    lifecycle_.on_arrival(thread.process);
  } else {
    platform_.spend(platform_.config.interrupt_cost);
    devices_.finish(thread);
  }
  leave();
}

/// The first core's tick does the periodic work of the whole kernel.
void Kernel::on_tick() {
  if (platform_.core != CoreId::first) return on_local_tick();
  if (const std::optional<Duration> cost = resting_tick_cost()) return platform_.time->spend_kernel(*cost);
  platform_.lock();
  const Duration start = platform_.now();
  ++idle_ticks_;
  const bool turn_is_over = scheduler_.turn_is_over();
  platform_.spend(platform_.config.interrupt_cost);
  pools_.tick(residents_.list());
  for (Process* process : ran_since_tick_) {
    process->ran_since_tick = false;
    if (process->residence == Residence::outside) continue;
    allocator_.on_tick(*process);
    if (!process->working_set) continue;
    process->working_set->on_tick(process->time());
    follow_working_set(*process);
  }
  ran_since_tick_.clear();
  if (turn_is_over) scheduler_.preempt();
  swapper_.review(faults_.major_faults());
  leave();
  last_tick_cost_ = platform_.now() - start;
}

/// On any other core a tick only ends turns, and needs the lock for nothing else.
void Kernel::on_local_tick() {
  const bool must_preempt = scheduler_.has_ready() && scheduler_.turn_is_over();
  platform_.time->spend_kernel(platform_.config.interrupt_cost);
  if (!must_preempt) return;
  platform_.lock();
  scheduler_.preempt();
  leave();
}

std::optional<Duration> Kernel::resting_tick_cost() const {
  if (!scheduler_.is_idle()) return std::nullopt;
  if (ticks_only_preempt_) return platform_.config.interrupt_cost;
  const bool is_at_rest = idle_ticks_ > (pools_.needs().ticks ? kTicksToRest : 1);
  return is_at_rest && swapper_.next() == nullptr ? std::optional(last_tick_cost_) : std::nullopt;
}

/// Ends a trap, a call or an interrupt: does what it has made possible.
void Kernel::leave() {
  overhead_.update();
  swapper_.complete_resumption();
  finish_entry();
}

/// This changes nothing unless the kernel has had work to do, so it does not matter where the CPU cuts its slices.
void Kernel::finish_entry() {
  while (io_.has_instant() || waiters_.are_due()) {
    while (io_.has_instant()) pager_.on_transfer(io_.take_instant(), platform_.now());
    faults_.wake_throttled();
    faults_.serve_waiters();
  }
  tlbs_.finish_shootdown();
  scheduler_.fill_free_cores();
  if (checker_ && until_audit_-- == 0) audit();
}

void Kernel::audit() {
  if (!checker_) return;
  // An audit's cost grows with the tables, so the gap between two does as well.
  until_audit_ = pagelab::audit(platform_, tables()) / 16;
}

}  // namespace pagelab
