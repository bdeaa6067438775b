#include "lab/classroom/translation/stopwatch.h"

#include <pagelab/error.h>

#include <algorithm>
#include <utility>

#include "base/limits.h"

namespace pagelab {

Stopwatch::Stopwatch(const Scenario& scenario, std::function<void()> on_tick)
    : scenario_(scenario),
      on_tick_(std::move(on_tick)),
      disk_(make_service_model(scenario.hardware.disk, scenario.hardware.memory.page_size, scenario.seed)),
      next_tick_(scenario.hardware.tick) {}

void Stopwatch::spend(Duration TimeParts::*part, Duration time) {
  lap_.*part += time;
  now_ += time;
  if (now_ > limits::kTime)
    throw InputError("the addresses take over 100 days on this machine; give it shorter latencies");
}

void Stopwatch::take_tick_if_due() {
  if (!is_tick_due()) return;
  spend(&TimeParts::kernel, scenario_.kernel.interrupt_cost);
  on_tick_();
  const Duration period = scenario_.hardware.tick;
  next_tick_ = (now_ / period + 1) * period;
}

Duration Stopwatch::start_transfer(Direction direction) {
  const DiskConfig& disk = scenario_.hardware.disk;
  if (disk.model == DiskKind::zram) {
    spend(&TimeParts::kernel, direction == Direction::read ? disk.read_latency : disk.write_latency);
    return now_;
  }
  // Pages have no places on the disk here, so a hard disk takes its mean time.
  if (disk.model == DiskKind::hdd) return now_ + nominal_read_time(scenario_.hardware);
  return now_ + disk_->serve({.direction = direction, .started = now_});
}

void Stopwatch::wait_until(Duration end) {
  if (scenario_.hardware.disk.model == DiskKind::zram) return;
  constexpr unsigned kTicksThatMatter = 64;  // as policy.h promises
  const Duration period = scenario_.hardware.tick;
  for (unsigned ticks = 0; std::max(now_, next_tick_) < end; ++ticks) {
    if (ticks == kTicksThatMatter) next_tick_ = std::max(next_tick_, (end - Duration(1)) / period * period);
    spend(&TimeParts::disk, std::max(next_tick_ - now_, Duration{}));
    take_tick_if_due();
  }
  spend(&TimeParts::disk, std::max(end - now_, Duration{}));
  spend(&TimeParts::kernel, scenario_.kernel.interrupt_cost);
}

TimeParts Stopwatch::lap() { return std::exchange(lap_, {}); }

}  // namespace pagelab
