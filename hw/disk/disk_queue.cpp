#include "hw/disk/disk_queue.h"

#include <algorithm>

namespace pagelab {

DiskQueue::DiskQueue(std::unique_ptr<ServiceModel> model)
    : model_(std::move(model)), channels_(model_->channels()), elevator_(model_->order()) {}

void DiskQueue::submit(const DiskRequest& request) {
  if (serving_.empty()) return start(request, request.submitted);
  if (model_->order() != DiskOrder::fcfs) return elevator_.add(request, model_->cylinder_of(request));
  waiting_.push_back(request);
  start_waiting(request.submitted);
}

Duration DiskQueue::next_finish() const {
  Duration first = kNever;
  for (const DiskRequest& request : serving_) first = std::min(first, request.finished);
  return first;
}

void DiskQueue::finish(Duration now, std::vector<DiskRequest>& finished) {
  std::erase_if(serving_, [&](const DiskRequest& request) {
    if (request.finished > now) return false;
    served_ += (request.finished - request.started).count();
    finished.push_back(request);
    return true;
  });
  start_waiting(now);
}

Duration DiskQueue::busy_time(Duration now) const {
  auto total = served_;
  for (const DiskRequest& request : serving_) total += (now - request.started).count();
  return Duration(static_cast<std::int64_t>(total / channels_));
}

void DiskQueue::start_waiting(Duration now) {
  if (serving_.empty() && !elevator_.empty()) start(elevator_.take(model_->arm()), now);
  while (serving_.size() < channels_ && !waiting_.empty()) {
    auto next = waiting_.begin();
    while (next != waiting_.end() && !may_start(next)) ++next;
    if (next == waiting_.end()) return;
    start(*next, now);
    waiting_.erase(next);
  }
}

void DiskQueue::start(DiskRequest request, Duration now) {
  request.started = now;
  request.finished = now + model_->serve(request);
  serving_.push_back(request);
}

bool DiskQueue::may_start(const Position& request) {
  const auto blocks = [&](const DiskRequest& other) { return conflict(other, *request); };
  return std::ranges::none_of(serving_, blocks) && std::none_of(waiting_.begin(), request, blocks);
}

}  // namespace pagelab
