#include "os/vm/fault_handler.h"

#include <fmt/format.h>

#include <utility>

#include "base/names.h"
#include "base/units.h"

namespace pagelab {
namespace {

bool must_copy(const Thread& thread, const PageRecord& page) {
  const Reference& reference = thread.fault.reference();
  return reference.access == Access::store && !thread.process.space.may_write(reference.page, page);
}

}  // namespace

FaultHandler::FaultHandler(const Parts& parts)
    : platform_(parts.platform),
      frames_(parts.frames),
      waiters_(parts.waiters),
      mapper_(parts.mapper),
      pools_(parts.pools),
      reclaimer_(parts.reclaimer),
      memory_(parts.memory),
      pager_(parts.pager),
      prepager_(parts.prepager),
      huge_pages_(parts.huge_pages),
      allocator_(parts.allocator),
      copier_(frames_, memory_, reclaimer_, pager_) {}

bool FaultHandler::begin(Thread& thread, const Reference& reference) {
  Process& process = thread.process;
  Fault& fault = thread.fault;
  if (fault.is_open()) {
    let_go(thread);
  } else {
    fault = {};
    fault.reference_ = reference;
    thread.fault_times = {};
  }
  platform_.spend(platform_.config.fault_cost);
  check_width(process, reference.page);

  PageTableEntry* entry = process.space.table.find(reference.page);
  const bool is_mapped = entry != nullptr && entry->mapped;
  if (is_mapped && mend_bits(thread, *entry)) return true;

  PageRecord* page = memory_.page_at(process, reference.page, reference.access);
  if (page == nullptr) return false;
  const bool stores_to_object = reference.access == Access::store && !page->is_private();
  if (stores_to_object && process.space.region_at(reference.page)->is_read_only()) return false;

  platform_.tell({Step::trap, process, reference.page, kNoFrame, {}, &thread});
  if (is_mapped && entry->huge && mapper_.try_to_unprotect_huge(process, reference.page)) {
    fault.counts_ = true;
    hold(thread, entry->frame);
    return true;
  }
  if (is_mapped && entry->mapped) pools_.detach(process, *entry);
  fault.found_mapped_ = is_mapped;
  fault.ahead_ = is_mapped ? PageRange{} : prepager_.plan_for_fault(process, reference.page, *page);
  if (!std::exchange(fault.counts_, true)) allocator_.on_fault(process);
  allocator_.before_load(process, reference.page);
  reclaim_or_seek_frame(thread, *page);
  return true;
}

void FaultHandler::check_width(const Process& process, Page page) const {
  const HardwareConfig& hardware = platform_.hardware;
  if (number(page) >> hardware.page_number_bits() == 0) return;
  const auto bits = static_cast<unsigned>(std::bit_width(number(page))) + hardware.memory.page_size.offset_bits();
  throw InputError(fmt::format(
      "process {}, reference {}: page {:#x} of {} needs an address of {} bits, wider than this machine's {}; {}",
      quote(process.program.name), format_count(process.time().references + 1), number(page),
      format_bytes(hardware.memory.page_size.bytes()), bits, hardware.cpu.address_bits,
      bits <= 64 ? fmt::format("--set cpu.address_bits={}", bits <= 48 ? 48 : 64)
                 : "use smaller pages, or `pagelab replay`"));
}

/// Returns true if the trap was only the kernel's way to learn R or M.
bool FaultHandler::mend_bits(Thread& thread, PageTableEntry& entry) {
  Fault& fault = thread.fault;
  if (fault.reference_.access == Access::store && !entry.may_write) return false;
  thread.process.count(Count::rm_traps);
  mapper_.emulate_bits(thread.process, fault.reference_.page, fault.reference_.access);
  pools_.note_marks();
  hold(thread, entry.frame);
  return true;
}

/// Keeps a page that is mapped already for the thread's retry.
void FaultHandler::hold(Thread& thread, Frame frame) {
  pools_.pin(thread.fault.frame_ = frame);
  thread.fault.stage_ = Fault::Stage::has_frame;
}

void FaultHandler::begin_for_call(Thread& thread, PageRecord& page, bool overwrites, PageRange ahead) {
  Fault& fault = thread.fault = {};
  fault.file_page_ = &page;
  fault.overwrites_ = overwrites;
  fault.ahead_ = ahead;
  reclaim_or_seek_frame(thread, page);
}

PageRecord& FaultHandler::page_wanted_by(Thread& thread) {
  const Fault& fault = thread.fault;
  if (fault.is_for_call()) return *fault.file_page_;
  return *memory_.page_at(thread.process, fault.reference_.page, fault.reference_.access);
}

/// The pass that makes room for a copy may evict the original, and could do so for ever. So a fault that has had to
/// fetch its page twice takes a single victim instead.
void FaultHandler::reclaim_or_seek_frame(Thread& thread, PageRecord& page) {
  Fault& fault = thread.fault;
  if (platform_.config.reclaim_batch == 1 || fault.fetches_ > 1) return seek_frame_or_wait(thread, page);
  const std::uint64_t for_page = page.frame == kNoFrame || must_copy(thread, page) ? 1 : 0;
  const bool is_cached = !frames_.is_counted(page.frame) && for_page == 0;
  if (is_cached || !reclaimer_.needs_pass(thread.process, std::max(for_page, fault.ahead_.size()))) {
    return seek_frame_or_wait(thread, page);
  }
  fault.stage_ = Fault::Stage::reclaiming;
  reclaimer_.begin_pass(thread);
}

void FaultHandler::reclaim(Thread& thread) {
  const Reclaimer::Progress progress = reclaimer_.continue_pass(thread);
  if (progress == Reclaimer::Progress::throttled) {
    thread.fault.stage_ = Fault::Stage::throttled;
    throttled_.push_back(&thread);
  }
  if (progress != Reclaimer::Progress::done) return;
  PageRecord& page = page_wanted_by(thread);
  if (page.frame == kNoFrame && reclaimer_.must_wait_for_writes()) return wait_for_frame(thread, page);
  seek_frame_or_wait(thread, page);
}

void FaultHandler::seek_frame_or_wait(Thread& thread, PageRecord& page) {
  seek_frame(thread, page);
  if (thread.fault.wants_frame()) wait_for_frame(thread, page);
}

void FaultHandler::wait_for_frame(Thread& thread, const PageRecord& page) {
  thread.fault.stage_ = Fault::Stage::wants_frame;
  platform_.tell(Step::wait_for_frame, thread.process, page, kNoFrame);
  waiters_.add(thread);
}

void FaultHandler::seek_frame(Thread& thread, PageRecord& page) {
  Fault& fault = thread.fault;
  const std::optional<Frame> frame =
      fault.is_for_call() ? load_for_call(thread, page) : load_for_reference(thread, page);
  pager_.start_transfers();
  fault.stage_ = frame ? Fault::Stage::has_frame : Fault::Stage::wants_frame;
  if (!frame) return;
  fault.frame_ = *frame;
  fault.is_major_ = fault.is_major_ || pager_.is_read_on_demand(*frame);
  reclaimer_.run_daemon(thread.process);
}

/// A store to a page that is to be copied may first bring in the original. The retry then traps again, for the copy.
std::optional<Frame> FaultHandler::load_for_reference(Thread& thread, PageRecord& page) {
  Fault& fault = thread.fault;
  Process& process = thread.process;
  const Page address = fault.reference_.page;
  const bool needs_read = page.frame == kNoFrame && pager_.is_on_disk(page);
  if (needs_read && process.prefetcher && !std::exchange(fault.has_guessed_, true)) prepager_.prefetch(thread, address);

  if (must_copy(thread, page) && copier_.can_copy_now(page, fault.fetches_ > 0)) {
    const std::optional<Frame> frame = copier_.copy(thread, address, page);
    if (frame && process.working_set) process.working_set->unshare(address);
    return frame;
  }
  huge_pages_.map_if_possible(process, address, page);
  const std::optional<Frame> frame = pager_.demand(thread, page);
  if (!frame) return std::nullopt;
  ++fault.fetches_;
  if (!needs_read) return frame;
  page.object->is_file() ? prepager_.read_ahead(process, *page.object, fault.ahead_)
                         : prepager_.read_ahead_from_swap(process, fault.ahead_);
  return frame;
}

std::optional<Frame> FaultHandler::load_for_call(Thread& thread, PageRecord& page) {
  const Fault& fault = thread.fault;
  const std::optional<Frame> frame =
      fault.overwrites_ ? pager_.demand_blank(thread, page) : pager_.demand(thread, page);
  if (frame) prepager_.read_ahead(thread.process, *page.object, fault.ahead_);
  return frame;
}

/// A store that brings its page in frees the slot. One that finds its page mapped leaves it the slot, for its next
/// write. But zram cannot spare the memory, so there even a load frees the slot of a page that no one else uses.
bool FaultHandler::frees_slot(const Thread& thread) const {
  if (!platform_.config.store_frees_slot) return false;
  const Fault& fault = thread.fault;
  const PageRecord& page = *frames_[fault.frame_].page;
  const bool is_zram = platform_.hardware.disk.model == DiskKind::zram;
  if (fault.reference_.access != Access::store) return is_zram && page.written && page.is_private() && page.users == 1;
  return !page.object->is_file() && !must_copy(thread, page) && (!fault.found_mapped_ || is_zram);
}

/// The bits are emulated even for a page that is mapped already. Another's scan may have cleared them since the trap,
/// and could do so after every trap, for ever.
void FaultHandler::map_for_retry(Thread& thread) {
  Fault& fault = thread.fault;
  const Reference& reference = fault.reference_;
  fault.stage_ = Fault::Stage::retrying;
  if (thread.process.space.awaits(reference.page, *frames_[fault.frame_].page)) map_page(thread);
  mapper_.emulate_bits(thread.process, reference.page, reference.access);
  if (platform_.config.preload_tlb) platform_.mmu().preload(reference);
}

void FaultHandler::map_page(Thread& thread) {
  const Fault& fault = thread.fault;
  Process& process = thread.process;
  const Reference& reference = fault.reference_;
  PageTableEntry& entry = process.space.table.make(reference.page);
  if (FrameRecord& record = frames_[fault.frame_]; frees_slot(thread)) {
    memory_.free_slot(*record.page);
    if (reference.access != Access::store) record.pool->mark(fault.frame_, true);  // it is now the only copy
  }
  mapper_.map(process, reference.page, entry, fault.frame_, reference.access);
  if (process.space.locked_pages < process.program.locked_pages) pools_.lock(process, entry);
  platform_.tell(Step::restart, process, reference.page, fault.frame_);
  if (platform_.config.fault_around > 1 && reference.access != Access::store)
    memory_.map_around(process, reference.page);
}

/// The policy learns of a page only now, with the bits that its first use has set.
void FaultHandler::let_go(Thread& thread) {
  const Frame frame = std::exchange(thread.fault.frame_, kNoFrame);
  if (frame == kNoFrame) return;
  FrameRecord& record = frames_[frame];
  pools_.unpin(frame);
  if (!record.in_policy) record.pool->introduce(frame, Arrival::demand);
}

void FaultHandler::close(Thread& thread) {
  let_go(thread);
  thread.fault.stage_ = Fault::Stage::closed;
}

void FaultHandler::finish(Thread& thread) {
  close(thread);
  const Fault& fault = thread.fault;
  Accounts& accounts = thread.process.accounts;
  if (fault.counts_) ++accounts.counts[fault.is_major_ ? Count::major_faults : Count::minor_faults];
  major_faults_ += fault.is_major_ ? 1 : 0;
  accounts.parts[Part::kernel] += thread.fault_times.kernel;
  accounts.parts[Part::disk_queue] += thread.fault_times.disk_queue;
  accounts.parts[Part::disk_service] += thread.fault_times.disk_service;
}

void FaultHandler::wake_throttled() {
  if (throttled_.empty() || !reclaimer_.has_room_for_writes()) return;
  platform_.lock();
  for (Thread* thread : std::exchange(throttled_, {})) {
    thread->fault.stage_ = Fault::Stage::reclaiming;
    FaultTimes& times = thread->fault_times;
    if (thread->state == State::paging) times.count_until(platform_.now(), times.disk_queue);
    pager_.wake_if_done(*thread);
  }
}

void FaultHandler::serve_waiters() {
  waiters_.serve([&](Thread& thread) {
    const Fault& fault = thread.fault;
    platform_.lock();
    const Duration start = platform_.now();
    seek_frame(thread, page_wanted_by(thread));
    if (fault.wants_frame()) {
      const bool waits_for_own_pages = !pools_.is_global() && thread.process.pool->size() > 0;
      return waits_for_own_pages ? FrameWaiters::Turn::passed_over : FrameWaiters::Turn::none_left;
    }
    if (thread.state == State::paging) {
      FaultTimes& times = thread.fault_times;
      times.count_until(start, times.disk_queue);
      times.count_until(platform_.now(), times.kernel);
    }
    pager_.wake_if_done(thread);
    return FrameWaiters::Turn::served;
  });
}

}  // namespace pagelab
