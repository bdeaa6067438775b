#include "os/vm/fault_handler.h"

#include <fmt/format.h>

#include <utility>

#include "base/names.h"
#include "base/units.h"
#include "os/vm/sharing.h"

namespace pagelab {

bool FaultHandler::begin(Process& process, const Reference& reference) {
  Fault& fault = process.fault;
  const bool is_first_trap = !fault.open;
  if (is_first_trap) fault = {.reference = reference, .open = true};
  platform_.spend(platform_.config.fault_cost);
  check_width(process, reference.page);
  if (process.program.limit && reference.page >= *process.program.limit) return false;

  const bool stores = reference.access == Access::store;
  PageTableEntry* entry = process.table.find(reference.page);
  const bool is_mapped = entry != nullptr && entry->mapped;
  if (is_mapped && (!stores || entry->may_write)) {
    process.count(Count::rm_traps);
    memory_.mapper.emulate_bits(*entry, reference.access);
    memory_.note_marks();
    memory_.pin(fault.held = entry->frame);
    return true;
  }

  const PageRef page = page_at(process, reference.page, reference.access);
  if (stores && page.space->is_shared && process.program.share == Share::text) return false;
  platform_.tell(Step::trap, process, reference.page, kNoFrame);
  if (is_mapped) memory_.detach(process, *entry);
  if (!std::exchange(fault.counts, true)) allocator_.on_fault(process);
  allocator_.before_load(process, reference.page);
  seek_frame(process, page);
  if (fault.wants_frame) {
    platform_.tell(Step::wait_for_frame, process, reference.page, kNoFrame);
    waiters_.push_back(&process);
  }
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

void FaultHandler::seek_frame(Process& process, const PageRef& page) {
  Fault& fault = process.fault;
  const bool is_absent = page.record->frame == kNoFrame;
  const bool needs_read = is_absent && memory_.io.is_on_disk(*page.record);
  // On a disk that charges by the request, a guess that rode along with the missing page would cost nothing.
  const DiskKind disk = platform_.hardware.disk.model;
  const bool guesses = needs_read && process.prefetcher && !std::exchange(fault.prefetched, true);
  const bool clusters = guesses && (disk == DiskKind::hdd || disk == DiskKind::ssd);
  if (clusters) pager_.begin_cluster(process);
  if (guesses) {
    guesses_.clear();
    process.prefetcher->guess(page.page, guesses_);
    pager_.prefetch(process, guesses_);
  }

  // A store to a copy-on-write page first brings in the original, so that it is read once for the whole family. The
  // retry then traps again, for the copy.
  const bool must_copy =
      fault.reference.access == Access::store && page.space->is_shared && process.program.share == Share::copy_on_write;
  const bool is_coming = needs_read || (!is_absent && memory_.frames[page.record->frame].state == FrameState::filling);
  const bool copies_now = must_copy && (fault.saw_original || !is_coming);
  const std::optional<Frame> frame = copies_now ? pager_.demand_copy(process, page) : pager_.demand(process, page);
  pager_.start_transfers(process);
  fault.wants_frame = !frame;
  if (!frame) return;
  fault.held = *frame;
  fault.saw_original = true;
  if (copies_now && process.working_set) process.working_set->unshare(page.page);
  supply_.run_daemon(process);
}

void FaultHandler::map_for_retry(Process& process) {
  const Fault& fault = process.fault;
  PageTableEntry& entry = process.table.make(fault.reference.page);
  if (entry.mapped) return;
  memory_.mapper.map(process, entry, fault.held);
  memory_.mapper.emulate_bits(entry, fault.reference.access);
  if (process.locked_pages < process.program.locked_pages) memory_.lock(process, entry);
  platform_.tell(Step::restart, process, fault.reference.page, fault.held);
}

void FaultHandler::release(Process& process) {
  const Frame frame = std::exchange(process.fault.held, kNoFrame);
  FrameRecord& record = memory_.frames[frame];
  memory_.unpin(frame);
  if (!record.in_policy) record.pool->introduce(frame, Arrival::demand);
}

void FaultHandler::end(Process& process) {
  Fault& fault = process.fault;
  if (fault.counts) process.count(fault.major ? Count::major_faults : Count::minor_faults);
  process.accounts.parts[Part::kernel] += fault.kernel;
  process.accounts.parts[Part::disk_queue] += fault.disk_queue;
  process.accounts.parts[Part::disk_service] += fault.disk_service;
  fault.open = false;
}

void FaultHandler::serve_waiters() {
  for (std::size_t i = 0; i < waiters_.size();) {
    Process& process = *waiters_[i];
    Fault& fault = process.fault;
    const Duration start = platform_.now();
    seek_frame(process, page_at(process, fault.reference.page, fault.reference.access));
    if (fault.wants_frame) {
      // If it waits only for its own pages, the next may have better luck.
      if (memory_.is_global() || process.pool->size() == 0) return;
      ++i;
      continue;
    }
    if (process.state == State::paging) {
      fault.disk_queue += start - fault.accounted_to;
      fault.kernel += platform_.now() - start;
      fault.accounted_to = platform_.now();
    }
    waiters_.erase(waiters_.begin() + static_cast<std::ptrdiff_t>(i));
    pager_.wake_if_done(process);
  }
}

}  // namespace pagelab
