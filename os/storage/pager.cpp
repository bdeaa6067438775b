#include "os/storage/pager.h"

#include <algorithm>
#include <utility>

namespace pagelab {
namespace {

/// Splits a blocked thread's wait so far among the parts of its access time. From the request's end until the CPU
/// takes the interrupt, the thread is as good as ready, and that time is left out.
void account_wait(Thread& thread, const DiskRequest& request, Duration taken, Duration now) {
  if (thread.state != State::paging) return;
  FaultTimes& times = thread.fault_times;
  Duration left_out{};
  times.count_until(request.started, times.disk_queue);
  times.count_until(request.finished, times.disk_service);
  times.count_until(taken, left_out);
  times.count_until(now, times.kernel);
}

}  // namespace

Pager::Pager(const Parts& parts)
    : platform_(parts.platform),
      frames_(parts.frames),
      objects_(parts.objects),
      mapper_(parts.mapper),
      pools_(parts.pools),
      reclaimer_(parts.reclaimer),
      io_(parts.io),
      scheduler_(parts.scheduler) {}

std::optional<Frame> Pager::demand(Thread& thread, PageRecord& page) {
  Process& process = thread.process;
  if (page.frame == kNoFrame) {
    const std::optional<Frame> taken = reclaimer_.take_frame(process, page.id());
    if (!taken) return std::nullopt;
    attach(process, *taken, page);
    fill(*taken, {.requester = &thread});
  } else if (Transit* transit = frames_[page.frame].transit) {
    thread.wait.next = std::exchange(transit->waiters, &thread);
    ++thread.wait.pages;
    thread.wait.is_refault = thread.wait.is_refault || (transit->is_read && page.was_evicted);
  } else if (frames_[page.frame].pool == nullptr) {
    take_back(process, page.frame);
    process.count(Count::reclaims);
  }
  pools_.pin(page.frame);
  return page.frame;
}

std::optional<Frame> Pager::demand_blank(Thread& thread, PageRecord& page) {
  if (page.frame != kNoFrame) return demand(thread, page);
  const std::optional<Frame> frame = reclaimer_.take_frame(thread.process, page.id());
  if (!frame) return std::nullopt;
  attach(thread.process, *frame, page);
  if (platform_.contents != nullptr) platform_.contents->overwrite(*frame, page.index, page.object->file);
  begin_transit(*frame, {.requester = &thread});
  pools_.pin(*frame);
  return frame;
}

void Pager::load_copy(Thread& thread, Frame frame, PageRecord& copy, Frame source) {
  attach(thread.process, frame, copy);
  if (source == kNoFrame) {
    fill(frame, {.requester = &thread});
  } else {
    thread.process.count(Count::cow_copies);
    platform_.spend(platform_.config.copy_cost);
    platform_.tell(Step::copy, thread.process, copy, frame);
    if (platform_.contents != nullptr) platform_.contents->copy(source, frame);
    begin_transit(frame, {.requester = &thread});
  }
  pools_.pin(frame);
}

void Pager::take_over(Process& process, Frame frame, PageRecord& copy) {
  frames_[frame].pool->remove(frame);
  frames_.forget_page(frame);
  attach(process, frame, copy);
  pools_.note_if_overfull(*process.pool);
  pools_.pin(frame);
}

void Pager::load_and_map(Thread& thread, Frame frame, PageRecord& page, Page address) {
  attach(thread.process, frame, page);
  thread.process.pool->introduce(frame, Arrival::prefetch);
  fill(frame, {.requester = &thread, .map_at = address});
}

void Pager::load_in_background(Process& process, Frame frame, PageRecord& page) {
  attach(process, frame, page);
  process.pool->introduce(frame, Arrival::prefetch);
  begin_transit(frame, {.is_read = true});
}

void Pager::fill_with_zeros(Process& process, Frame first, std::span<PageRecord* const> pages) {
  platform_.spend(platform_.config.frame_cost);
  for (std::uint32_t i = 0; i < pages.size(); ++i) {
    attach(process, Frame{number(first) + i}, *pages[i]);
    zero(process, Frame{number(first) + i});
  }
}

void Pager::take_back(Process& process, Frame frame) {
  PageRecord& page = *frames_[frame].page;
  frames_.reclaim(frame);
  attach(process, frame, page);
  platform_.tell(Step::reclaim, process, page, frame);
  if (pools_.is_global() || process.pool->size() <= process.pool->quota()) return;
  reclaimer_.trim(process, process.pool->quota());
  pools_.note_if_overfull(*process.pool);
}

void Pager::attach(Process& process, Frame frame, PageRecord& page) {
  frames_.hold_page(frame, page, process);
  frames_[frame].came_by_call = process.threads.front().call.has_value();
  process.pool->add(frame);
}

/// Gets the page's contents: from the disk, or as zeros.
void Pager::fill(Frame frame, Transit transit) {
  PageRecord& page = *frames_[frame].page;
  Thread& thread = *transit.requester;
  transit.is_read = is_on_disk(page);
  if (transit.is_read) {
    thread.wait.is_refault = thread.wait.is_refault || page.was_evicted;
  } else {
    zero(thread.process, frame);
    platform_.tell(Step::zero_fill, thread.process, page, frame);
  }
  begin_transit(frame, std::move(transit));
}

void Pager::zero(Process& process, Frame frame) {
  PageRecord& page = *frames_[frame].page;
  process.count(Count::zero_fills);
  if (page.zeroed) process.count(Count::zero_refills);
  page.zeroed = true;
  platform_.spend(platform_.config.copy_cost);
  if (platform_.contents != nullptr) platform_.contents->initialise(frame, page.id(), {});
}

void Pager::begin_transit(Frame frame, Transit transit) {
  platform_.spend(platform_.config.frame_cost);
  FrameRecord& record = frames_[frame];
  record.state = FrameState::filling;
  record.transit = &transits_.make(std::move(transit));
  pools_.pin(frame);
  if (Thread* requester = record.transit->requester) {
    ++requester->wait.pages;
    requester->wait.victim_writes += record.writes;
  }
  if (record.transit->is_read) {
    to_read_.push_back(frame);
  } else if (record.writes == 0) {
    arrive(frame);
  }
}

void Pager::begin_cluster() {
  is_clustering_ = true;
  io_.gather_writes();
}

void Pager::start_transfers() {
  const auto awaits_write = [&](Frame frame) { return frames_[frame].writes > 0; };
  if (!std::exchange(is_clustering_, false)) {
    for (const Frame frame : to_read_) {
      if (!awaits_write(frame)) io_.read(frame);
    }
  } else if (io_.submit_gathered_writes(); std::ranges::none_of(to_read_, awaits_write)) {
    io_.read_clustered(to_read_);
  } else {
    const auto cluster = std::make_shared<Transit::Cluster>();
    cluster->frames = to_read_;
    cluster->writes_left = std::ranges::count_if(to_read_, awaits_write);
    for (const Frame frame : to_read_) frames_[frame].transit->cluster = cluster;
  }
  to_read_.clear();
}

void Pager::on_transfer(const DiskRequest& request, Duration taken) {
  for (const Frame frame : io_.finish(request)) {
    const Transit* transit = frames_[frame].transit;
    if (transit == nullptr) {
      pools_.on_written(frame);
      continue;
    }
    if (transit->requester != nullptr) account_wait(*transit->requester, request, taken, platform_.now());
    for (Thread* waiter = transit->waiters; waiter != nullptr; waiter = waiter->wait.next) {
      account_wait(*waiter, request, taken, platform_.now());
    }
    request.direction == Direction::write ? on_victim_written(frame) : arrive(frame);
  }
}

void Pager::on_victim_written(Frame frame) {
  const Transit& transit = *frames_[frame].transit;
  if (transit.requester != nullptr) --transit.requester->wait.victim_writes;
  if (!transit.is_read) return arrive(frame);
  if (transit.requester != nullptr) wake_if_done(*transit.requester);
  if (!transit.cluster) return io_.read(frame);
  if (--transit.cluster->writes_left == 0) io_.read_clustered(transit.cluster->frames);
}

void Pager::arrive(Frame frame) {
  FrameRecord& record = frames_[frame];
  const Transit transit = std::move(*record.transit);
  transits_.give_back(*std::exchange(record.transit, nullptr));
  record.state = FrameState::resident;
  platform_.tell(Step::arrive, *record.owner, *record.page, frame);
  if (transit.map_at && transit.requester->process.space.awaits(*transit.map_at, *record.page))
    mapper_.map(transit.requester->process, *transit.map_at, frame);
  pools_.unpin(frame);

  Thread* first = nullptr;  // they wake in the order in which they came
  for (Thread* waiter = transit.waiters; waiter != nullptr;) {
    waiter = std::exchange(waiter->wait.next, std::exchange(first, waiter));
  }
  const auto stop_waiting = [&](Thread& thread) {
    if (--thread.wait.pages == 0) thread.wait.is_refault = false;
    wake_if_done(thread);
  };
  if (transit.requester != nullptr) stop_waiting(*transit.requester);
  while (Thread* waiter = first) {
    first = std::exchange(waiter->wait.next, nullptr);
    stop_waiting(*waiter);
  }
  objects_.destroy_if_unused(*record.page);
}

void Pager::block(Thread& thread) {
  thread.fault_times.start_wait(platform_.now());
  scheduler_.set_state(thread, State::paging);
  scheduler_.set_stalled(thread, thread.waits_for_memory());
}

void Pager::wake_if_done(Thread& thread) {
  if (thread.state != State::paging) return;
  if (thread.must_wait()) return scheduler_.set_stalled(thread, thread.waits_for_memory());
  scheduler_.set_state(thread, State::ready);
}

}  // namespace pagelab
