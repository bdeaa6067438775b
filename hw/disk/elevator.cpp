#include "hw/disk/elevator.h"

#include <algorithm>

namespace pagelab {

template <class Visit>
void Elevator::for_each_conflict(const DiskRequest& request, Visit visit) {
  const std::uint32_t first = number(request.first);
  auto other = waiting_.lower_bound({Slot{first - std::min(first, longest_ - 1)}, 0});
  for (; other != waiting_.end() && number(other->first.first) < first + request.slots; ++other) {
    if (conflict(request, other->second.request)) visit(other->first.second, other->second);
  }
}

void Elevator::add(const DiskRequest& request, Cylinder cylinder) {
  Waiting waiting{request, cylinder};
  for_each_conflict(request, [&](Age /*age*/, Waiting& /*older*/) { ++waiting.blockers; });
  if (waiting.blockers == 0) stops_.insert({cylinder, next_age_, request.first});
  waiting_.emplace(std::pair(request.first, next_age_++), waiting);
  longest_ = std::max(longest_, request.slots);
}

DiskRequest Elevator::take(Cylinder arm) {
  const Stop stop = stops_.extract(next_stop(arm)).value();
  const DiskRequest request = waiting_.extract({stop.first, stop.age}).mapped().request;
  for_each_conflict(request, [&](Age age, Waiting& younger) {
    if (--younger.blockers == 0) stops_.insert({younger.cylinder, age, younger.request.first});
  });
  return request;
}

std::set<Elevator::Stop>::iterator Elevator::next_stop(Cylinder arm) {
  const auto above = stops_.lower_bound({arm});
  if (order_ == DiskOrder::c_look) return above != stops_.end() ? above : stops_.begin();
  if (above == stops_.begin()) return above;
  const auto below = stops_.lower_bound({std::prev(above)->cylinder});
  if (above == stops_.end()) return below;
  const auto gap = [](Cylinder low, Cylinder high) {
    return static_cast<std::uint64_t>(high) - static_cast<std::uint64_t>(low);
  };
  const bool goes_up =
      std::pair(gap(arm, above->cylinder), above->age) < std::pair(gap(below->cylinder, arm), below->age);
  return goes_up ? above : below;
}

}  // namespace pagelab
