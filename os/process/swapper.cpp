#include "os/process/swapper.h"

#include <algorithm>
#include <utility>

#include "hw/disk/service_model.h"

namespace pagelab {
namespace {

bool would_run(const Thread& thread) { return !thread.has_ended() && !thread.is_asleep(); }

/// `paused` is running, but can stop where it is.
bool can_leave(const Process& process, const Thread* paused) {
  return std::ranges::none_of(process.threads, [&](const Thread& thread) {
    const bool runs_on = thread.state == State::running && &thread != paused;
    return thread.fault.is_open() || thread.state == State::paging || runs_on;
  });
}

}  // namespace

Swapper::Swapper(const Parts& parts, std::size_t processes)
    : platform_(parts.platform),
      frames_(parts.frames),
      io_(parts.io),
      reclaimer_(parts.reclaimer),
      pager_(parts.pager),
      prepager_(parts.prepager),
      scheduler_(parts.scheduler),
      residents_(parts.residents),
      controller_(make_controller(platform_.config.load_control, platform_.hardware, residents_.allocator())),
      read_time_(nominal_read_time(platform_.hardware)),
      records_(processes),
      ledger_(processes, read_time_) {}

void Swapper::admit(std::span<Process* const> processes) {
  Duration least = kNever;
  if (controller_) {
    for (const Process* other : residents_.list()) least = std::min(least, ledger_.service(*other));
  }
  for (const Process* process : processes) residents_.reserve_for(*process);
  residents_.add(processes);
  for (Process* process : processes) {
    ledger_.open(*process, least == kNever ? Duration{} : least);
    const Footprint& footprint = process->program.footprint;
    const std::array ends{footprint.lowest, footprint.highest};
    enter(*process, std::span(ends).first(platform_.config.prepage == Prepage::none ? 0 : 2));
  }
}

/// The first thread that would run does the prepaging, and waits for it.
void Swapper::enter(Process& process, std::span<const Page> pages) {
  const bool is_new = std::ranges::none_of(process.threads, &Thread::is_alive);
  for (Thread& thread : process.threads) {
    if (!is_new && !would_run(thread)) continue;
    prepager_.prepage(thread, std::exchange(pages, {}));
    thread.must_wait() ? pager_.block(thread) : scheduler_.set_state(thread, State::ready);
  }
}

/// A core that is idle counts its time only when it wakes, so the rest of that is added here.
Load Swapper::load() const {
  Duration user{};
  Duration idle{};
  for (std::size_t core = 0; core < platform_.cores(); ++core) {
    const CpuTime& time = platform_.ports.cores[core].time;
    user += time.user();
    idle += time.idle();
    if (scheduler_.running(static_cast<CoreId>(core)) == nullptr) idle += std::max(platform_.now() - time.now(), {});
  }
  return {.resident = residents_.list(),
          .has_suspended = !suspended_.empty(),
          .has_starving = std::ranges::any_of(residents_.list(),
                                              [&](const Process* process) { return ledger_.is_starving(*process); }),
          .is_loading = newest_ != nullptr && newest_->residence != Residence::outside &&
                        (ledger_.is_behind(*newest_) ||
                         newest_->time().cpu - records_[number(newest_->id)].cpu_at_return < platform_.config.quantum),
          .frames = residents_.frames(),
          .free_frames = reclaimer_.available(),
          .now = platform_.now(),
          .user = user,
          .idle = idle / static_cast<std::int64_t>(platform_.cores()),
          .paging = io_.busy_time(),
          .major_faults = major_faults_,
          .replacements = reclaimer_.replacements()};
}

Process* Swapper::next() const {
  Process* least = nullptr;
  for (Process* process : suspended_) {
    if (std::ranges::any_of(process->threads, would_run) &&
        (least == nullptr || ledger_.service(*process) < ledger_.service(*least)))
      least = process;
  }
  return least;
}

void Swapper::review(std::uint64_t major_faults) {
  major_faults_ = major_faults;
  if (!controller_ || leaving_ > 0 || is_resuming_) return;
  for (const Process* process : residents_.list()) ledger_.update(*process);
  const Load now = load();
  const Process* waiting = next();
  if (is_rotating_) {
    is_resuming_ = now.resident.empty() || waiting == nullptr || !controller_->knows_needs() || fits(*waiting, now);
    if (!is_resuming_) make_room();
    return;
  }
  const Verdict verdict = controller_->judge(now);
  if ((verdict == Verdict::overloaded || verdict == Verdict::starving) && now.resident.size() > 1) {
    const Count cause = verdict == Verdict::overloaded ? Count::suspensions_by_rule : Count::suspensions_by_guard;
    const std::size_t suspended = suspend_some(std::max<std::size_t>(now.resident.size() / 8, 1), cause);
    for (const Process* process : residents_.list()) ledger_.forgive(*process);
    if (suspended > 0) return;  // if all are harmless, the rotation must go on: they may be waiting for a child
  }
  if (waiting == nullptr) return;
  is_resuming_ = verdict == Verdict::underloaded || (verdict == Verdict::steady && fits(*waiting, now));
  if (!is_resuming_ && now.now - last_swap_ >= rotation_interval(*waiting, now)) {
    is_rotating_ = true;
    make_room();
  }
}

bool Swapper::fits(const Process& process, const Load& load) const {
  const Record& record = records_[number(process.id)];
  return controller_->fits(load, process, record.wanted_more ? 2 * record.pages : record.pages);
}

/// A multiple of the time to read the next process back, so that rotation costs about a twelfth of the CPU's time at
/// most, and a quarter of the disk's. The more processes run while it loads, the less it costs. That does not hold on
/// zram, where the CPU does the work, nor where a read is short against a quantum: each fault then loses a whole turn,
/// and the loading waits until no one else can run. Every resident process also gets a quantum.
Duration Swapper::rotation_interval(const Process& next, const Load& load) const {
  if (platform_.config.swap_interval) return *platform_.config.swap_interval;
  const auto degree = std::max<std::int64_t>(std::ssize(load.resident), 1);
  const std::uint64_t usual = (load.frames - std::min(load.frames, load.free_frames)) / degree;
  const auto pages = static_cast<std::int64_t>(std::max(records_[number(next.id)].pages, usual));
  const DiskConfig& disk = platform_.hardware.disk;
  const Duration cpu_work =
      platform_.config.fault_cost + (disk.model == DiskKind::zram ? read_time_ + disk.write_latency : Duration{});
  const std::int64_t overlap = 2 * read_time_ >= platform_.config.quantum ? degree : 1;
  const Duration per_page = std::max(read_time_ * std::max<std::int64_t>(12 / overlap, 4), 12 * cpu_work);
  const auto times = [](Duration each, std::int64_t count) {
    return each > limits::kTime / count ? limits::kTime : each * count;
  };
  return std::max(times(per_page, std::max<std::int64_t>(pages, 16)), times(platform_.config.quantum, degree));
}

/// Suspends one process for a rotation. If all are harmless there is room enough, and the next may come in at once.
void Swapper::make_room() {
  if (suspend_some(1, Count::suspensions_by_rotation) == 0) is_resuming_ = true;
}

/// A process that hardly pages, and holds under a quarter of an equal share, gives the others nothing by leaving.
bool Swapper::is_harmless(const Process& process) const {
  return 4 * process.space.mapped_pages * residents_.list().size() < residents_.frames() && !ledger_.is_behind(process);
}

/// A process that was brought back makes at least one step. Otherwise it could be swapped in and out for ever.
bool Swapper::awaits_first_turn(const Process& process) const {
  return records_[number(process.id)].cpu_at_return == process.time().cpu && process.state() == State::ready;
}

std::size_t Swapper::suspend_some(std::size_t count, Count cause) {
  std::vector<Process*> victims;
  std::ranges::copy_if(residents_.list(), std::back_inserter(victims),
                       [&](const Process* process) { return !is_harmless(*process); });
  std::ranges::stable_sort(victims, std::greater<>(),
                           [&](const Process* process) { return ledger_.service(*process); });
  victims.resize(std::min(count, victims.size()));
  // With several cores, even this one's thread may not have run yet, and could be swapped in and out for ever.
  const Thread* paused = platform_.cores() == 1 ? scheduler_.running() : nullptr;
  for (Process* victim : victims) {
    records_[number(victim->id)].cause = cause;
    if (can_leave(*victim, paused) && !awaits_first_turn(*victim)) {
      swap_out(*victim);
    } else {
      victim->residence = Residence::leaving;
      ++leaving_;
    }
  }
  return victims.size();
}

void Swapper::continue_leaving(Thread& thread) {
  platform_.lock();
  if (can_leave(thread.process, &thread)) {
    --leaving_;
    swap_out(thread.process);
  } else if (would_run(thread)) {
    scheduler_.set_state(thread, State::suspended);
  }
}

void Swapper::swap_out(Process& process) {
  std::vector<Page> pages;
  process.space.table.for_each_in(kAllPages, [&](Page page, const PageTableEntry& entry) {
    if (entry.mapped) pages.push_back(page);
  });
  std::ranges::sort(pages);
  Record& record = records_[number(process.id)];
  record.pages = pages.size();
  record.wanted_more = ledger_.is_behind(process);
  ledger_.forgive(process);
  if (platform_.config.prepage == Prepage::resident) record.to_prepage = pages;
  if (platform_.config.prepage == Prepage::working_set) record.to_prepage = process.working_set->pages();

  process.count(Count::suspensions);
  process.count(record.cause);
  for (Thread& thread : process.threads) {
    if (would_run(thread) && thread.state != State::suspended) scheduler_.set_state(thread, State::suspended);
  }
  reclaimer_.release(process, pages);
  written_by_ = platform_.now() + read_time_ * static_cast<std::int64_t>(std::min<std::size_t>(pages.size(), 4096));
  residents_.remove(process);
  last_swap_ = platform_.now();
  suspended_.push_back(&process);
  is_resuming_ = is_resuming_ || residents_.list().empty();
  if (!is_rotating_) controller_->on_relief(load());
}

void Swapper::on_exit(Process& process) {
  if (process.residence == Residence::leaving) --leaving_;
  residents_.end_reservation_of(process);
  residents_.remove(process);
  const Process* waiting = next();
  is_resuming_ = is_resuming_ || (!suspended_.empty() && residents_.list().empty()) ||
                 (waiting != nullptr && fits(*waiting, load()));
}

void Swapper::try_resumption() {
  Process* process = next();
  if (process == nullptr) return;
  Record& record = records_[number(process->id)];
  const bool frames_are_coming = frames_.laundering() > 0 && frames_.free() < record.pages;
  // The wait has an end, since the page-out daemon may always have some frames in writing.
  if (frames_are_coming && platform_.now() < written_by_) return;
  std::erase(suspended_, process);
  newest_ = process;
  record.cpu_at_return = process->time().cpu;
  is_rotating_ = is_resuming_ = false;
  last_swap_ = platform_.now();
  residents_.add({&process, 1});
  enter(*process, record.to_prepage);
}

}  // namespace pagelab
