#include "os/kernel.h"

#include <utility>

#include "os/check/audit.h"
#include "os/vm/sharing.h"

namespace pagelab {
namespace {

/// After this many ticks on an idle machine, even a 64-bit aging counter has stopped changing.
constexpr unsigned kTicksToRest = 66;

}  // namespace

Kernel::Kernel(Platform platform, std::vector<Program> programs, bool check)
    : platform_(std::move(platform)),
      checker_(check ? std::make_unique<Checker>(platform_, processes_) : nullptr),
      scheduler_(platform_),
      memory_(platform_),
      supply_(platform_, memory_),
      residents_(platform_, memory_, supply_),
      pager_(platform_, memory_, supply_, scheduler_, residents_.allocator()),
      faults_(platform_, memory_, supply_, pager_, residents_.allocator()),
      swapper_(platform_, memory_, supply_, pager_, scheduler_, residents_, programs.size()),
      devices_(platform_, memory_, scheduler_, checker_.get()),
      living_(programs.size()) {
  if (checker_) platform_.contents = checker_.get();
  create_processes(std::move(programs));
  memory_.make_pools(processes_, allocator().is_global());
  memory_.oracle.prepare(processes_, shared_, processes_.front().pool->needs());
  const Process& any = processes_.front();
  ticks_only_preempt_ =
      !any.pool->needs().ticks && !any.working_set && !allocator().needs_ticks() && swapper_.controller() == nullptr;
}

void Kernel::create_processes(std::vector<Program> programs) {
  std::optional<Window> window = allocator().window();
  if (!window && swapper_.controller() != nullptr) window = swapper_.controller()->window();
  if (!window && platform_.config.prepage == Prepage::working_set) {
    Options defaults("working-set");
    window = Window::from(defaults, platform_.hardware);
  }
  const auto next_space = [](std::size_t count) { return Space{static_cast<std::uint32_t>(count)}; };
  for (Program& program : programs) {
    const bool joins_family = !shared_.empty() && shared_.back().members.back()->program.family == program.family;
    Process& process = processes_.emplace_back(std::move(program), next_space(processes_.size()), platform_.hardware);
    if (process.program.open) process.context.program = process.program.open();
    if (process.program.io_every > 0) process.next_io = process.program.io_every;
    process.prefetcher = make_prefetcher(platform_.config.prefetch);
    if (window) {
      process.working_set =
          std::make_unique<WorkingSetMeter>(*window, [&process](Page page) { return is_shared_page(process, page); });
    }
    if (process.program.share == Share::none) continue;
    if (!joins_family) shared_.push_back({.id = next_space(programs.size() + shared_.size()), .is_shared = true});
    process.shared = &shared_.back();
    process.shared->members.push_back(&process);
    ++process.shared->living;
  }
}

/// Waits for the first dispatch, since only a SystemC thread may ask the disk for anything.
void Kernel::boot() {
  has_booted_ = true;
  std::vector<Process*> first;
  for (Process& process : processes_) {
    if (process.program.start == Duration{}) {
      first.push_back(&process);
    } else {
      platform_.hw.devices.start(process.id(), process.program.start);
    }
  }
  swapper_.admit(first);
  settle();
}

Slice Kernel::dispatch() {
  if (!has_booted_) boot();
  Process* process = scheduler_.dispatch();
  while (process != nullptr && process->transfer && !deliver_input(*process)) process = scheduler_.dispatch();
  if (process == nullptr) return {.finished = living_ == 0};
  idle_ticks_ = 0;
  if (process->fault.open) {
    faults_.map_for_retry(*process);
    return {&process->context, 1};
  }
  if (process->residence == Residence::leaving) return {&process->context, 1};
  const std::uint64_t until_io = process->next_io - process->time().references;
  return {&process->context, process->working_set ? std::min(until_io, process->working_set->quiet_for()) : until_io};
}

/// Copies input from the kernel's buffer to the process, whose page may have to come back first. That is a fault of the
/// kernel's, and of no reference. Returns false if the process has to wait.
bool Kernel::deliver_input(Process& process) {
  const Reference buffer = process.transfer->buffer;
  if (!process.fault.open && !process.table.find(buffer.page)->mapped) {
    process.count(Count::buffer_faults);
    if (!fault(process, buffer)) return false;
  }
  if (process.fault.open) faults_.map_for_retry(process);
  memory_.note_marks();
  devices_.copy_out(process, process.table.find(buffer.page)->frame);
  if (std::exchange(process.fault.open, false)) faults_.release(process);
  settle();
  return true;
}

void Kernel::on_retire(std::span<const Reference> references, std::span<Frame> frames) {
  Process& process = *scheduler_.running();
  last_reference_ = {references.back(), frames.back()};
  if (!std::exchange(process.ran_since_tick, true)) ran_since_tick_.push_back(&process);
  if (checker_) checker_->on_references(process, references, frames);
  memory_.oracle.advance(references.size());
  const bool is_load = process.fault.open && !memory_.frames[process.fault.held].in_policy;
  if (is_load) {
    memory_.note_marks();  // the policy will learn of the page with its bits set, and that stands for the use
  } else {
    memory_.note_uses_and_marks(process, frames);
  }
  if (process.fault.open) {
    faults_.release(process);
    major_faults_ += process.fault.major ? 1 : 0;
    FaultHandler::end(process);
  }
  if (process.prefetcher) process.prefetcher->observe(references);
  if (process.working_set) {
    process.working_set->observe(references);
    follow_working_set(process);
  }
}

void Kernel::follow_working_set(Process& process) {
  expired_.clear();
  process.working_set->expire(expired_);
  if (!expired_.empty()) residents_.allocator().on_expire(process, expired_);
}

void Kernel::on_slice_end() {
  Process& process = *scheduler_.running();
  if (process.time().references == process.next_io) {
    devices_.start(process, last_reference_.buffer, last_reference_.frame);
  }
  if (process.residence != Residence::leaving) return serve_waiters();
  swapper_.finish_leaving(process);
  settle();
}

bool Kernel::on_trap(const Reference& reference) {
  Process& process = *scheduler_.running();
  memory_.note_marks();
  if (process.fault.open) faults_.release(process);
  return fault(process, reference);
}

/// Returns true if the fault is mended at once. Otherwise the process is blocked or killed.
bool Kernel::fault(Process& process, const Reference& reference) {
  const Duration entry = platform_.now();
  if (!faults_.begin(process, reference)) {
    end_process(process, State::killed);
    return false;
  }
  settle();
  process.fault.kernel += platform_.now() - entry;
  if (!FaultHandler::must_wait(process)) return true;
  process.fault.accounted_to = platform_.now();
  scheduler_.set_state(process, State::paging);
  return false;
}

void Kernel::on_exit() { end_process(*scheduler_.running(), State::exited); }

void Kernel::end_process(Process& process, State state) {
  scheduler_.set_state(process, state);
  process.fault.open = false;
  process.context.pending = {};
  process.context.program.reset();
  memory_.release_on_exit(process);
  swapper_.on_exit(process);
  --living_;
  settle();
}

void Kernel::on_disk(const DiskRequest& request) {
  const Duration taken = platform_.now();
  idle_ticks_ = 0;
  platform_.spend(platform_.config.interrupt_cost);
  pager_.on_transfer(request, taken);
  settle();
}

void Kernel::on_device(Space client) {
  Process* process = &processes_[number(client)];
  idle_ticks_ = 0;
  if (process->state == State::unborn) {
    swapper_.admit({&process, 1});
  } else {
    platform_.spend(platform_.config.interrupt_cost);
    devices_.finish(*process);
  }
  settle();
}

void Kernel::on_tick() {
  if (const std::optional<Duration> cost = resting_tick_cost()) return platform_.spend(*cost);
  const Duration start = platform_.now();
  ++idle_ticks_;
  const bool quantum_is_over = scheduler_.quantum_is_over();
  platform_.spend(platform_.config.interrupt_cost);
  memory_.tick(residents_.list());
  for (Process* process : ran_since_tick_) {
    process->ran_since_tick = false;
    if (process->residence == Residence::outside) continue;
    residents_.allocator().on_tick(*process);
    if (!process->working_set) continue;
    process->working_set->on_tick(process->time());
    follow_working_set(*process);
  }
  ran_since_tick_.clear();
  if (quantum_is_over) scheduler_.preempt();
  swapper_.review(major_faults_);
  settle();
  last_tick_cost_ = platform_.now() - start;
}

std::optional<Duration> Kernel::resting_tick_cost() const {
  if (scheduler_.running() != nullptr) return std::nullopt;
  if (ticks_only_preempt_) return platform_.config.interrupt_cost;
  const bool has_settled = idle_ticks_ > (processes_.front().pool->needs().ticks ? kTicksToRest : 1);
  return has_settled && swapper_.next() == nullptr ? std::optional(last_tick_cost_) : std::nullopt;
}

/// Ends a trap or an interrupt: does what it has made possible.
void Kernel::settle() {
  swapper_.complete_resumption();
  serve_waiters();
}

/// This changes nothing unless a frame has come loose, so it does not matter where the CPU cuts its slices.
void Kernel::serve_waiters() {
  do {
    while (memory_.io.has_instant()) pager_.on_transfer(memory_.io.take_instant(), platform_.now());
    if (std::exchange(memory_.loosened, false) && faults_.has_waiters()) faults_.serve_waiters();
  } while (memory_.io.has_instant() || memory_.loosened);
  if (checker_ && until_audit_-- == 0) audit();
}

void Kernel::audit() {
  if (!checker_) return;
  // An audit's cost grows with the tables, so the gap between two does as well.
  until_audit_ = pagelab::audit(platform_, memory_, processes_, shared_) / 16;
}

Accounts Kernel::accounts_of(const Process& process) const {
  Accounts accounts = process.accounts;
  const CpuCounters& cpu = process.context.counters;
  accounts.counts[Count::references] = cpu.references;
  accounts.counts[Count::instructions] = cpu.instructions;
  accounts.counts[Count::tlb_misses] = cpu.tlb_misses;
  accounts.counts[Count::tlb_second_level_hits] = cpu.second_level_hits;
  accounts.parts[Part::tlb] = cpu.tlb;
  accounts.parts[Part::walk] = cpu.walk;
  accounts.parts[Part::memory] = cpu.memory;
  accounts.user = cpu.user;
  accounts.time_in[process.state] += platform_.now() - process.state_since;
  return accounts;
}

}  // namespace pagelab
