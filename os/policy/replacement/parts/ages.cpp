#include "os/policy/replacement/parts/ages.h"

#include <algorithm>

#include "base/errors.h"
#include "base/units.h"

namespace pagelab::replacement {

Ages::Ages(const PolicySetup& setup) : frames_(setup.frames) {
  const std::string text = setup.options.text("window").value_or("10000");
  const Extent window = at_place(setup.options.name() + ":window", [&] { return parse_extent(text); });
  in_cpu_time_ = std::holds_alternative<Duration>(window);
  window_ = in_cpu_time_ ? std::get<Duration>(window).count() : std::get<std::uint64_t>(window);
}

std::uint64_t Ages::now(Frame frame) const {
  const ProcessTime time = frames_.owner_time(frame);
  return in_cpu_time_ ? time.cpu.count() : time.references;
}

/// A shared page can pass to an owner whose clock is behind its stamp.
std::uint64_t Ages::age(Frame frame) const {
  const std::uint64_t time = now(frame);
  return time - std::min(time, last_use(frame));
}

void Ages::add(Frame frame, PageId page) {
  pages_.grow(frame) = {page.space, loads_++, now(frame)};
  if (!frames_.referenced(frame)) watch(frame);
}

void Ages::watch(Frame frame) {
  pages_[frame].last_use = now(frame);
  Links<Frame>::Ends& queue = queues_[pages_[frame].space];
  Frame place = FrameList::kEnd;
  for (Frame other = queue.back; other != FrameList::kEnd; other = links_.previous(other)) {
    if (last_use(other) != last_use(frame) || load_order(other) < load_order(frame)) break;
    place = other;
  }
  links_.insert(queue, place, frame);
}

void Ages::stamp(std::vector<Frame>& pages) {
  std::ranges::sort(pages, {}, [this](Frame frame) { return load_order(frame); });
  for (const Frame frame : pages) watch(frame);
  pages.clear();
}

void Ages::unwatch(Frame frame) {
  if (links_.linked(frame)) links_.erase(queues_[pages_[frame].space], frame);
}

void Ages::backdate(Frame frame, std::uint64_t time) {
  pages_[frame].last_use = time;
  if (!links_.linked(frame)) return;
  Links<Frame>::Ends& queue = queues_[pages_[frame].space];
  links_.erase(queue, frame);
  const auto order = [this](Frame page) { return std::pair(last_use(page), load_order(page)); };
  Frame place = queue.front;
  while (place != FrameList::kEnd && order(place) < order(frame)) place = links_.next(place);
  links_.insert(queue, place, frame);
}

const std::vector<Frame>& Ages::expire() {
  expired_.clear();
  for (auto at = queues_.begin(); at != queues_.end();) {
    Links<Frame>::Ends& queue = at->second;
    while (queue.size > 0 && age(queue.front) > window_) {
      expired_.push_back(queue.front);
      links_.erase(queue, queue.front);
    }
    at = queue.size == 0 ? queues_.erase(at) : std::next(at);
  }
  return expired_;
}

std::optional<Frame> Ages::oldest() const {
  std::optional<Frame> oldest;
  std::pair<std::uint64_t, std::uint64_t> highest;
  for (const auto& [space, queue] : queues_) {
    Frame frame = queue.front;
    while (frame != FrameList::kEnd && !frames_.evictable(frame)) frame = links_.next(frame);
    if (frame == FrameList::kEnd) continue;
    const std::pair seniority{age(frame), ~load_order(frame)};
    if (seniority > highest) {
      oldest = frame;
      highest = seniority;
    }
  }
  return oldest;
}

}  // namespace pagelab::replacement
