#include "hw/disk/disk_queue.h"

#include <algorithm>

namespace pagelab {
namespace {

bool conflict(const DiskRequest& a, const DiskRequest& b) {
  const bool overlap = number(a.first) < number(b.first) + b.slots && number(b.first) < number(a.first) + a.slots;
  return overlap && (a.direction == Direction::write || b.direction == Direction::write);
}

}  // namespace

DiskQueue::DiskQueue(std::unique_ptr<ServiceModel> model) : model_(std::move(model)), channels_(model_->channels()) {}

void DiskQueue::submit(const DiskRequest& request) {
  if (serving_.empty()) return start(request, request.submitted);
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
  while (serving_.size() < channels_ && !waiting_.empty()) {
    const Position next = choose();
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

DiskQueue::Position DiskQueue::choose() {
  auto best = waiting_.end();
  for (auto request = waiting_.begin(); request != waiting_.end(); ++request) {
    const bool is_better = best == waiting_.end() || model_->rank(*request) < model_->rank(*best);
    if (!is_better || !may_start(request)) continue;
    best = request;
    if (!model_->reorders()) break;
  }
  return best;
}

bool DiskQueue::may_start(const Position& request) {
  const auto blocks = [&](const DiskRequest& other) { return conflict(other, *request); };
  return std::ranges::none_of(serving_, blocks) && std::none_of(waiting_.begin(), request, blocks);
}

}  // namespace pagelab
