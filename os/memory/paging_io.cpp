#include "os/memory/paging_io.h"

#include <algorithm>

namespace pagelab {

void PagingIo::write(Frame frame) { submit(Direction::write, {&frame, 1}); }

void PagingIo::read(Frame frame) { submit(Direction::read, {&frame, 1}); }

void PagingIo::write_clustered(std::span<const Frame> frames) {
  std::vector<PageRef> pages;
  while (!frames.empty()) {
    const auto cluster = frames.first(std::min<std::size_t>(frames.size(), platform_.config.cluster));
    pages.clear();
    for (const Frame frame : cluster) pages.push_back(frames_[frame].page);
    if (pages.size() > 1) swap_.move_together(pages);
    submit(Direction::write, cluster);
    frames = frames.subspan(cluster.size());
  }
}

void PagingIo::read_clustered(std::span<Frame> frames) {
  for (const Frame frame : frames) swap_.slot_of(frames_[frame].page);  // homes go in this order, not the sort's
  const auto slot = [&](Frame frame) { return number(frames_[frame].page.record->slot); };
  const auto cluster = [&](Frame frame) { return slot(frame) / platform_.config.cluster; };
  std::ranges::sort(frames, {}, slot);
  while (!frames.empty()) {
    std::size_t count = 1;
    while (count < frames.size() && cluster(frames[count]) == cluster(frames[0])) ++count;
    submit(Direction::read, frames.first(count));
    frames = frames.subspan(count);
  }
}

/// The frames are in order of their slots. The request spans any gaps between them.
void PagingIo::submit(Direction direction, std::span<const Frame> frames) {
  if (free_tags_.empty()) {
    free_tags_.push_back(static_cast<std::uint32_t>(batches_.size()));
    batches_.emplace_back();
  }
  const std::uint32_t tag = free_tags_.back();
  free_tags_.pop_back();
  Batch& batch = batches_[tag];
  batch.frames.clear();
  batch.slots.clear();

  const bool writes = direction == Direction::write;
  for (const Frame frame : frames) {
    FrameRecord& record = frames_[frame];
    batch.frames.push_back(frame);
    batch.slots.push_back(swap_.slot_of(record.page));
    record.owner->count(writes ? Count::disk_writes : Count::disk_reads);
    platform_.tell(writes ? Step::write : Step::read, *record.owner, record.page.page, frame);
    if (!writes) continue;
    ++record.writes;
    record.page.record->written = true;
    if (platform_.contents != nullptr) platform_.contents->begin_write(frame, batch.slots.back());
  }
  frames_[frames.front()].owner->count(Count::disk_requests);

  const std::uint32_t span = number(batch.slots.back()) - number(batch.slots.front()) + 1;
  DiskRequest request{direction, batch.slots.front(), span, tag, platform_.now()};
  for (Observer* observer : platform_.observers) observer->on_submit(platform_.now(), request);
  const DiskConfig& disk = platform_.hardware.disk;
  if (disk.model != DiskKind::zram) return platform_.hw.disk.submit(request);

  const Duration work = (writes ? disk.write_latency : disk.read_latency) * std::ssize(frames);
  platform_.spend(work);
  zram_time_ += work;
  request.started = request.submitted;
  request.finished = platform_.now();
  instant_.push_back(request);
}

DiskRequest PagingIo::take_instant() {
  const DiskRequest request = instant_.front();
  instant_.pop_front();
  return request;
}

std::span<const Frame> PagingIo::finish(const DiskRequest& request) {
  for (Observer* observer : platform_.observers) observer->on_finish(platform_.now(), request);
  Batch& batch = batches_[request.tag];
  for (std::size_t i = 0; i < batch.frames.size(); ++i) {
    FrameRecord& record = frames_[batch.frames[i]];
    if (request.direction == Direction::write) --record.writes;
    if (platform_.contents == nullptr) continue;
    if (request.direction == Direction::write) {
      platform_.contents->end_write(batch.slots[i]);
    } else if (record.page.record->written) {
      platform_.contents->end_read(batch.slots[i], batch.frames[i]);
    } else {
      platform_.contents->initialise(batch.frames[i], record.page.id());
    }
  }
  finished_.swap(batch.frames);
  free_tags_.push_back(request.tag);
  return finished_;
}

}  // namespace pagelab
