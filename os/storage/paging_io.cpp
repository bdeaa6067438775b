#include "os/storage/paging_io.h"

#include <algorithm>
#include <utility>

namespace pagelab {

/// A file gets its place on the disk an extent at a time, as its pages are first read or written.
Slot PagingIo::slot_of(PageRecord& page) {
  constexpr std::uint32_t kExtent = 1024;
  if (page.slot != kNoSlot || !page.object->is_file()) return swap_.slot_of(page);
  const auto [extent, is_new] = page.object->homes.try_emplace(number(page.index) / kExtent, next_extent_);
  if (is_new) {
    if (number(kNoSlot) - number(next_extent_) < kExtent)
      throw RunError("the disk has no room for more files; use fewer");
    next_extent_ = Slot{number(next_extent_) + kExtent};
  }
  return page.slot = Slot{number(extent->second) + static_cast<std::uint32_t>(number(page.index) % kExtent)};
}

void PagingIo::write(Frame frame) {
  const Piece piece = begin(Direction::write, frame);
  is_gathering_ ? gathered_.push_back(piece) : submit(Direction::write, {&piece, 1});
}

void PagingIo::submit_gathered_writes() {
  is_gathering_ = false;
  submit_runs(gathered_);
}

/// Submits a write for each run of neighbouring slots in a cluster, and empties `pieces`.
void PagingIo::submit_runs(std::vector<Piece>& pieces) {
  std::ranges::stable_sort(pieces, {}, &Piece::slot);
  for (std::span<const Piece> rest = pieces; !rest.empty();) {
    std::size_t count = 1;
    while (count < rest.size() && follows(rest[count].slot, rest[count - 1].slot)) ++count;
    submit(Direction::write, rest.first(count));
    rest = rest.subspan(count);
  }
  pieces.clear();
}

void PagingIo::hold_write(Frame frame) {
  PageRecord& page = *frames_[frame].page;
  if (!page.written && !page.object->is_file()) swap_.append(page);
  if (held_.empty() || !follows(slot_of(page), held_.back().back().slot)) held_.emplace_back();
  held_.back().push_back(begin(Direction::write, frame));
}

void PagingIo::submit_held(std::size_t requests) {
  for (; requests > 0; --requests, held_.pop_front()) send(Direction::write, held_.front());
}

bool PagingIo::keep_to_write_depth() {
  const std::uint64_t room = platform_.config.write_depth - std::min(write_requests_, platform_.config.write_depth);
  if (held_.size() <= room) return true;
  submit_held(room);
  return false;
}

void PagingIo::read(Frame frame) { transfer(Direction::read, {&frame, 1}); }

void PagingIo::write_clustered(std::span<const Frame> frames) {
  std::vector<Piece> of_files;
  std::vector<Frame> cluster;
  std::vector<PageRecord*> pages;
  const auto write_cluster = [&] {
    if (pages.size() > 1) swap_.move_together(pages);
    if (!pages.empty()) transfer(Direction::write, cluster);
    pages.clear();
    cluster.clear();
  };
  for (const Frame frame : frames) {
    if (frames_[frame].page->object->is_file()) {
      of_files.push_back(begin(Direction::write, frame));
      continue;
    }
    cluster.push_back(frame);
    pages.push_back(frames_[frame].page);
    if (pages.size() == platform_.config.cluster) write_cluster();
  }
  write_cluster();
  submit_runs(of_files);
}

void PagingIo::read_clustered(std::span<Frame> frames) {
  for (const Frame frame : frames) slot_of(*frames_[frame].page);  // homes go in this order, not the sort's
  const auto slot = [&](Frame frame) { return number(frames_[frame].page->slot); };
  const auto cluster = [&](Frame frame) { return slot(frame) / platform_.config.cluster; };
  std::ranges::sort(frames, {}, slot);
  while (!frames.empty()) {
    std::size_t count = 1;
    while (count < frames.size() && cluster(frames[count]) == cluster(frames[0])) ++count;
    transfer(Direction::read, frames.first(count));
    frames = frames.subspan(count);
  }
}

/// Counts one page's transfer. A write takes the frame's contents now.
PagingIo::Piece PagingIo::begin(Direction direction, Frame frame) {
  FrameRecord& record = frames_[frame];
  const Piece piece{frame, slot_of(*record.page), record.owner};
  const bool writes = direction == Direction::write;
  record.owner->count(writes ? Count::disk_writes : Count::disk_reads);
  if (piece.slot >= kFirstFileSlot) {
    record.owner->count(writes ? Count::file_writes : Count::file_reads);
  } else {
    record.owner->count(writes ? Count::swap_writes : Count::swap_reads);
  }
  platform_.tell(writes ? Step::write : Step::read, *record.owner, *record.page, frame);
  platform_.spend(writes ? platform_.config.write_cost : platform_.config.read_cost);
  if (!writes) return piece;
  ++record.writes;
  ++pages_being_written_;
  if (piece.slot < kFirstFileSlot) swap_.note_written(*record.page);
  record.page->written = true;
  if (platform_.contents != nullptr) platform_.contents->begin_write(frame, piece.slot);
  return piece;
}

void PagingIo::transfer(Direction direction, std::span<const Frame> frames) {
  pieces_.clear();
  for (const Frame frame : frames) pieces_.push_back(begin(direction, frame));
  submit(direction, pieces_);
}

void PagingIo::submit(Direction direction, std::span<const Piece> pieces) {
  if (direction == Direction::write) submit_held_writes();  // so the writes to one slot keep their order
  send(direction, pieces);
}

/// The pieces are in order of their slots. The request spans any gaps between them.
void PagingIo::send(Direction direction, std::span<const Piece> pieces) {
  write_requests_ += direction == Direction::write ? 1 : 0;
  if (free_tags_.empty()) {
    free_tags_.push_back(static_cast<std::uint32_t>(batches_.size()));
    batches_.emplace_back();
  }
  const std::uint32_t tag = free_tags_.back();
  free_tags_.pop_back();
  batches_[tag].assign(pieces.begin(), pieces.end());
  pieces.front().owner->count(Count::disk_requests);
  platform_.spend(platform_.config.request_cost);

  const bool writes = direction == Direction::write;
  const std::uint32_t span = number(pieces.back().slot) - number(pieces.front().slot) + 1;
  DiskRequest request{direction, pieces.front().slot, span, tag, platform_.now()};
  for (Observer* observer : platform_.observers) observer->on_submit(platform_.now(), request);
  if (request.first >= kFirstFileSlot && platform_.hardware.file_disk) return platform_.ports.file_disk.submit(request);
  const DiskConfig& disk = platform_.hardware.disk;
  if (disk.model != DiskKind::zram) return platform_.ports.disk.submit(request);

  const Duration work = (writes ? disk.write_latency : disk.read_latency) * std::ssize(pieces);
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
  finished_.clear();
  if (request.direction == Direction::write) {
    --write_requests_;
    pages_being_written_ -= batches_[request.tag].size();
  }
  for (const Piece& piece : batches_[request.tag]) {
    finished_.push_back(piece.frame);
    FrameRecord& record = frames_[piece.frame];
    if (request.direction == Direction::write) --record.writes;
    if (platform_.contents == nullptr) continue;
    if (request.direction == Direction::write) {
      platform_.contents->end_write(piece.slot);
    } else if (record.page->written) {
      platform_.contents->end_read(piece.slot, piece.frame);
    } else {
      platform_.contents->initialise(piece.frame, record.page->id(), record.page->object->file);
    }
  }
  free_tags_.push_back(request.tag);
  return finished_;
}

}  // namespace pagelab
