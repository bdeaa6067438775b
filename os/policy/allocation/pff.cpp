#include "os/policy/allocation/pff.h"

#include <fmt/format.h>

#include <numeric>
#include <utility>

#include "base/units.h"
#include "hw/disk/service_model.h"

namespace pagelab {
namespace {

double seconds_in(Duration duration) { return nanoseconds(duration) / 1e9; }

}  // namespace

double FaultRateBounds::usual_upper(const HardwareConfig& hardware) {
  return 0.5 / seconds_in(std::max(nominal_read_time(hardware), Duration(1)));
}

FaultRateBounds FaultRateBounds::from(Options& options, const HardwareConfig& hardware) {
  const double lower = options.real("lower", -1, 0, 1e12);
  const double upper = options.real("upper", std::max(usual_upper(hardware), 2 * lower), 0, 1e12);
  if (lower > upper) throw InputError(fmt::format("pff: lower={} is above upper={}; swap them", lower, upper));
  return {lower < 0 ? upper / 10 : lower, upper};
}

PffAllocator::PffAllocator(const AllocatorSetup& setup)
    : quotas_(setup.quotas), bounds_(FaultRateBounds::from(setup.options, setup.hardware)) {}

/// A new process asks for its proportional share, and any other for what it had. If that is too much, all scale down.
void PffAllocator::divide(std::span<Process* const> resident) {
  std::vector<std::uint64_t> wanted;
  for (const Process* process : resident) {
    records_.resize(std::max<std::size_t>(records_.size(), number(process->id) + 1));
    wanted.push_back(process->program.footprint.pages);
  }
  wanted = apportion(quotas_.frames(), wanted);
  for (std::size_t i = 0; i < resident.size(); ++i) {
    if (quota_of(*resident[i]) > 0) wanted[i] = quota_of(*resident[i]);
  }
  if (std::reduce(wanted.begin(), wanted.end()) > quotas_.frames()) wanted = apportion(quotas_.frames(), wanted);
  for (std::size_t i = 0; i < resident.size(); ++i) resize(*resident[i], wanted[i]);
  allotted_ = std::reduce(wanted.begin(), wanted.end());
}

void PffAllocator::on_fault(Process& process) {
  Record& record = records_[number(process.id)];
  const Duration now = process.time().cpu;
  const Duration since = now - std::exchange(record.last_fault, now);
  record.quiet_since = now;
  record.next_cut = 1;
  if (seconds_in(since) * bounds_.upper >= 1 || quotas_.held(process) < record.quota) return;
  if (spare() > 0) {
    resize(process, record.quota + 1);
    ++record.grown;
  } else {
    ++refusals_;
  }
}

void PffAllocator::on_tick(Process& process) {
  Record& record = records_[number(process.id)];
  if (seconds_in(process.time().cpu - record.quiet_since) * bounds_.lower <= 1) return;
  const std::uint64_t in_use = std::min(record.quota, quotas_.held(process));
  const std::uint64_t cut = std::min(std::max(record.next_cut, std::exchange(record.grown, 0) / 2), in_use / 4 + 1);
  resize(process, in_use > cut ? in_use - cut : 1);
  quotas_.trim(process);
  record.quiet_since = process.time().cpu;
  record.next_cut = 2 * cut;
}

void PffAllocator::resize(Process& process, std::uint64_t quota) {
  allotted_ += quota - std::exchange(records_[number(process.id)].quota, quota);
  quotas_.set_quota(process, quota);
}

}  // namespace pagelab
