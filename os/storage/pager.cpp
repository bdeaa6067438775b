#include "os/storage/pager.h"

#include <algorithm>
#include <utility>

#include "os/vm/sharing.h"

namespace pagelab {
namespace {

/// Splits a blocked process's wait so far among the parts of its access time. From the request's end until the CPU
/// takes the interrupt, the process is as good as ready, and that time is left out.
void account_wait(Process& process, const DiskRequest& request, Duration taken, Duration now) {
  if (process.state != State::paging) return;
  Fault& fault = process.fault;
  const auto advance_to = [&](Duration moment) {
    const Duration step = std::max(moment - fault.accounted_to, Duration{});
    fault.accounted_to += step;
    return step;
  };
  fault.disk_queue += advance_to(request.started);
  fault.disk_service += advance_to(request.finished);
  advance_to(taken);
  fault.kernel += advance_to(now);
}

}  // namespace

std::optional<Frame> Pager::demand(Process& process, const PageRef& page) {
  Frame frame = page.record->frame;
  if (frame == kNoFrame) {
    const std::optional<Frame> taken = supply_.take(process, page.id());
    if (!taken) return std::nullopt;
    attach(process, frame = *taken, page);
    fill(process, frame, false);
    process.fault.major = process.fault.major || memory_.io.is_on_disk(*page.record);
  } else if (FrameRecord& record = memory_.frames[frame]; record.state == FrameState::filling) {
    process.next_waiter = std::exchange(record.waiters, &process);
    ++process.awaited;
    process.fault.major = process.fault.major || memory_.io.is_on_disk(*page.record);
  } else if (record.pool == nullptr) {
    reclaim(process, frame);
    process.count(Count::reclaims);
  }
  memory_.pin(frame);
  return frame;
}

std::optional<Frame> Pager::demand_copy(Process& process, const PageRef& original) {
  const Frame source = original.record->frame;
  const bool in_memory = source != kNoFrame && memory_.frames[source].state != FrameState::filling;
  const bool is_last_user = original.record->copies + 1U == original.space->living;
  if (is_last_user && in_memory && memory_.frames[source].in_policy && memory_.frames[source].pins == 0) {
    memory_.frames[source].pool->remove(source);
    memory_.frames.forget_page(source);
    attach(process, source, PageRef::in(process.own, original.page));
    memory_.note_if_overfull(*process.pool);
    ++original.record->copies;
    memory_.pin(source);
    return source;
  }

  // This may evict the original, or even give its very frame. Either way the contents are still in `source`.
  const std::optional<Frame> frame = supply_.take(process, {process.id(), original.page});
  if (!frame) return std::nullopt;
  const PageRef copy = PageRef::in(process.own, original.page);
  ++original.record->copies;
  attach(process, *frame, copy);
  if (in_memory) {
    process.count(Count::cow_copies);
    platform_.spend(platform_.config.copy_cost);
    platform_.tell(Step::copy, process, copy.page, *frame);
    if (platform_.contents != nullptr) platform_.contents->copy(source, *frame);
    await(process, *frame);
  } else {
    fill(process, *frame, false);  // no one ever stores to an original, so a first touch gives the same contents
    process.fault.major = process.fault.major || memory_.io.is_on_disk(*copy.record);
  }
  memory_.pin(*frame);
  return frame;
}

void Pager::prefetch(Process& process, std::span<const Page> pages) {
  for (const Page guess : pages) {
    if (process.awaited + 1 >= process.pool->capacity()) return;  // a frame must be left for the missing page
    if (guess == process.fault.reference.page) continue;
    if (!may_anticipate(process, guess, platform_.hardware.page_number_bits())) continue;
    const PageRef page = page_at(process, guess, Access::load);
    if (page.record->frame != kNoFrame || !memory_.io.is_on_disk(*page.record)) continue;
    allocator_.before_load(process, guess);
    const std::optional<Frame> frame = supply_.take(process, page.id());
    if (!frame) return;
    load_ahead(process, *frame, page);
    memory_.frames[*frame].unused_prefetch = true;
    process.count(Count::prefetches);
  }
}

void Pager::prepage(Process& process, std::span<const Page> pages) {
  // Those still in memory go first, or the others would take their frames.
  for (const bool in_memory : {true, false}) {
    for (const Page wanted : pages) {
      if (!may_anticipate(process, wanted, platform_.hardware.page_number_bits())) continue;
      const PageTableEntry* entry = process.table.find(wanted);
      const PageRef page = page_at(process, wanted, Access::load);
      const Frame frame = page.record->frame;
      if ((entry != nullptr && entry->mapped) || (frame != kNoFrame) != in_memory) continue;
      allocator_.before_load(process, wanted);
      if (!memory_.is_global() && process.pool->size() >= process.pool->quota()) return;
      if (!in_memory) {
        if (memory_.frames.free() == 0) return;
        load_ahead(process, memory_.frames.take_free(), page);
      } else if (memory_.frames[frame].pool == nullptr) {
        reclaim(process, frame);
        process.pool->introduce(frame, Arrival::prefetch);
        memory_.mapper.map(process, frame);
      } else if (memory_.frames[frame].in_policy && memory_.frames[frame].state == FrameState::resident) {
        memory_.mapper.map(process, frame);
      } else {
        continue;
      }
      process.count(Count::prepaged);
    }
  }
}

void Pager::load_ahead(Process& process, Frame frame, const PageRef& page) {
  attach(process, frame, page);
  process.pool->introduce(frame, Arrival::prefetch);
  fill(process, frame, true);
}

void Pager::attach(Process& process, Frame frame, const PageRef& page) {
  FrameRecord& record = memory_.frames[frame];
  record.page = page;
  record.owner = &process;
  record.state = FrameState::resident;
  record.speculative = record.must_read = false;
  page.record->frame = frame;
  process.pool->add(frame);
}

void Pager::fill(Process& process, Frame frame, bool speculative) {
  FrameRecord& record = memory_.frames[frame];
  record.speculative = speculative;
  record.must_read = memory_.io.is_on_disk(*record.page.record);
  if (!record.must_read) {
    process.count(Count::zero_fills);
    if (record.page.record->zeroed) process.count(Count::zero_refills);
    record.page.record->zeroed = true;
    platform_.spend(platform_.config.copy_cost);
    platform_.tell(Step::zero_fill, process, record.page.page, frame);
    if (platform_.contents != nullptr) platform_.contents->initialise(frame, record.page.id());
  }
  await(process, frame);
}

/// Makes the process wait for the victim's write, if there is one, and then for the read, if there is one.
void Pager::await(Process& process, Frame frame) {
  FrameRecord& record = memory_.frames[frame];
  record.state = FrameState::filling;
  memory_.pin(frame);
  ++process.awaited;
  if (record.writes == 0) return proceed(frame);
  ++process.awaited_writes;
}

void Pager::proceed(Frame frame) {
  FrameRecord& record = memory_.frames[frame];
  if (!record.must_read) return arrive(frame);
  record.must_read = false;
  record.owner->reads.push_back(frame);
}

void Pager::reclaim(Process& process, Frame frame) {
  memory_.frames.reclaim(frame);
  attach(process, frame, PageRef(memory_.frames[frame].page));
  platform_.tell(Step::reclaim, process, memory_.frames[frame].page.page, frame);
  if (memory_.is_global() || process.pool->size() <= process.pool->quota()) return;
  supply_.trim(process, process.pool->quota());
  memory_.note_if_overfull(*process.pool);
}

void Pager::begin_cluster(Process& process) {
  process.reads_together = true;
  memory_.io.gather_writes();
}

void Pager::start_transfers(Process& process) {
  if (process.reads_together) memory_.io.submit_gathered_writes();
  start_reads(process);
}

void Pager::start_reads(Process& process) {
  if (!process.reads_together) {
    for (const Frame frame : process.reads) memory_.io.read(frame);
  } else if (process.awaited_writes == 0) {
    memory_.io.read_clustered(process.reads);
    process.reads_together = false;
  } else {
    return;
  }
  process.reads.clear();
}

void Pager::on_transfer(const DiskRequest& request, Duration taken) {
  const bool was_write = request.direction == Direction::write;
  for (const Frame frame : memory_.io.finish(request)) {
    const FrameRecord& record = memory_.frames[frame];
    if (record.state != FrameState::filling) {
      memory_.on_written(frame);
      continue;
    }
    account_wait(*record.owner, request, taken, platform_.now());
    for (Process* waiter = record.waiters; waiter != nullptr; waiter = waiter->next_waiter) {
      account_wait(*waiter, request, taken, platform_.now());
    }
    if (was_write) {
      --record.owner->awaited_writes;
      proceed(frame);
      start_reads(*record.owner);
    } else {
      arrive(frame);
    }
  }
}

void Pager::arrive(Frame frame) {
  FrameRecord& record = memory_.frames[frame];
  record.state = FrameState::resident;
  platform_.tell(Step::arrive, *record.owner, record.page.page, frame);
  if (record.speculative) memory_.mapper.map(*record.owner, frame);
  memory_.unpin(frame);
  --record.owner->awaited;
  wake_if_done(*record.owner);
  Process* first = nullptr;  // they wake in the order in which they came
  while (Process* waiter = record.waiters)
    record.waiters = std::exchange(waiter->next_waiter, std::exchange(first, waiter));
  while (Process* waiter = first) {
    first = std::exchange(waiter->next_waiter, nullptr);
    --waiter->awaited;
    wake_if_done(*waiter);
  }
}

void Pager::wake_if_done(Process& process) {
  if (process.state == State::paging && process.awaited == 0 && !process.fault.wants_frame) {
    scheduler_.set_state(process, State::ready);
  }
}

}  // namespace pagelab
