#include <gmock/gmock.h>

#include "base/random.h"
#include "base/units.h"
#include "hw/disk/disk_queue.h"
#include "hw/disk/hard_disk.h"

namespace pagelab {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;

/// 10 ms a turn, ten pages a track, one track a cylinder. A seek takes 2 ms, and 0.1 ms for each further cylinder.
HardwareConfig small_hard_disk(DiskOrder order = DiskOrder::fcfs) {
  return {.disk = {.model = DiskKind::hdd,
                   .bandwidth = Bytes{4'096'000},
                   .order = order,
                   .seek_min = 2ms,
                   .seek_mean = 8600us,
                   .seek_max = 21800us,
                   .rpm = 6000,
                   .cylinders = 200,
                   .heads = 1}};
}

HardwareConfig two_channel_flash() {
  return {.disk = {.model = DiskKind::ssd,
                   .read_latency = 80us,
                   .write_latency = 300us,
                   .channels = 2,
                   .bandwidth = Bytes{819'200'000}}};
}

/// Submits the requests at time 0, and returns them as they finish.
std::vector<DiskRequest> served(const HardwareConfig& config, const std::vector<DiskRequest>& requests) {
  DiskQueue queue(make_service_model(config.disk, PageSize(), 1));
  for (const DiskRequest& request : requests) queue.submit(request);
  std::vector<DiskRequest> finished;
  while (queue.next_finish() != kNever) queue.finish(queue.next_finish(), finished);
  return finished;
}

std::vector<Duration> finish_times(const HardwareConfig& config, const std::vector<DiskRequest>& requests) {
  std::vector<Duration> times;
  for (const DiskRequest& request : served(config, requests)) times.push_back(request.finished);
  return times;
}

DiskRequest reading(std::uint32_t slot, std::uint32_t slots = 1) { return {Direction::read, Slot{slot}, slots}; }
DiskRequest writing(std::uint32_t slot) { return {Direction::write, Slot{slot}}; }

}  // namespace

TEST(FixedDisk, ServesOneAtATimeInOrder) {
  EXPECT_THAT(finish_times({}, {reading(9), writing(1), reading(5, 4)}), ElementsAre(10ms, 20ms, 30ms));
}

TEST(HardDisk, SeeksTurnsAndTransfers) {
  // Slot 3: wait 3 ms, read 1. Slots 4 and 5 come next under the head: 2 ms. Slot 2 has just gone by: wait 6, read 1.
  // Slot 519 is at 9 ms on cylinder 51: seek 7 ms to time 20, wait 9, read 1.
  EXPECT_THAT(finish_times(small_hard_disk(), {reading(3), reading(4, 2), reading(2), reading(519)}),
              ElementsAre(4ms, 6ms, 13ms, 30ms));
}

TEST(HardDisk, MeetsItsThreeSeekFigures) {
  const HardDisk rm03({.seek_min = 6ms, .seek_mean = 30ms, .seek_max = 55ms, .cylinders = 823}, PageSize());
  EXPECT_EQ(rm03.seek_time(1), 6ms);
  EXPECT_EQ(rm03.seek_time(822), 55ms);
  double mean = 0;
  for (std::uint64_t distance = 1; distance < 823; ++distance) {
    mean += nanoseconds(rm03.seek_time(distance)) * ratio(2 * (823 - distance), 823 * 822);
  }
  EXPECT_NEAR(mean, 30e6, 0.1e6);
}

TEST(HardDisk, OrdersTheTextbookQueue) {
  const auto cylinders = [](DiskOrder order) {
    std::vector<DiskRequest> requests;
    for (const std::uint32_t cylinder : {53, 98, 183, 37, 122, 14, 124, 65, 67})
      requests.push_back(reading(10 * cylinder));
    std::vector<std::uint32_t> visited;
    for (const DiskRequest& request : served(small_hard_disk(order), requests))
      visited.push_back(number(request.first) / 10);
    return visited;
  };
  EXPECT_THAT(cylinders(DiskOrder::fcfs), ElementsAre(53, 98, 183, 37, 122, 14, 124, 65, 67));
  EXPECT_THAT(cylinders(DiskOrder::sstf), ElementsAre(53, 65, 67, 37, 14, 98, 122, 124, 183));
  EXPECT_THAT(cylinders(DiskOrder::c_look), ElementsAre(53, 65, 67, 98, 122, 124, 183, 14, 37));
}

TEST(Elevator, AgreesWithASearchOfTheWholeQueue) {
  for (const DiskOrder order : {DiskOrder::sstf, DiskOrder::c_look}) {
    Random random(7);
    Elevator elevator(order);
    std::vector<DiskRequest> queue;
    const auto cylinder = [](const DiskRequest& request) { return number(request.first) / 4; };
    for (std::uint32_t tag = 0; tag < 3000; ++tag) {
      queue.push_back({random.below(2) == 0 ? Direction::read : Direction::write,
                       Slot{static_cast<std::uint32_t>(random.below(60))},
                       static_cast<std::uint32_t>(1 + random.below(5)), tag});
      elevator.add(queue.back(), Cylinder{cylinder(queue.back())});
      if (queue.size() < 20) continue;
      const auto arm = static_cast<std::uint32_t>(random.below(16));
      const auto distance = [&](const DiskRequest& request) {
        if (cylinder(request) >= arm) return cylinder(request) - arm;
        return order == DiskOrder::sstf ? arm - cylinder(request) : 100 + cylinder(request);
      };
      auto best = queue.begin();
      for (auto request = queue.begin(); request != queue.end(); ++request) {
        const bool is_free =
            std::none_of(queue.begin(), request, [&](const DiskRequest& older) { return conflict(older, *request); });
        if (is_free && distance(*request) < distance(*best)) best = request;
      }
      ASSERT_EQ(elevator.take(Cylinder{arm}).tag, best->tag);
      queue.erase(best);
    }
  }
}

TEST(Flash, ServesOnItsChannelsSideBySide) {
  // A page takes 10 us on a channel.
  EXPECT_THAT(finish_times(two_channel_flash(), {writing(0), reading(1), reading(2, 4)}),
              ElementsAre(90us, 210us, 310us));
}

TEST(DiskQueue, AReadNeverOvertakesAWriteToItsSlot) {
  EXPECT_THAT(finish_times(two_channel_flash(), {writing(5), reading(4, 2), reading(9)}),
              ElementsAre(90us, 310us, 410us));
}

TEST(DiskQueue, IsBusyOnlyWhileItServes) {
  DiskQueue queue(make_service_model(two_channel_flash().disk, PageSize(), 1));
  queue.submit({.submitted = 1ms});
  EXPECT_EQ(queue.busy_time(1040us), 20us);
}

}  // namespace pagelab
