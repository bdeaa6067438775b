#pragma once

#include "os/policy/allocation/allocator.h"

namespace pagelab {

/// Bounds on the fault rate, in faults a second of a process's own time.
struct FaultRateBounds {
  double lower;
  double upper;

  /// Reads the options `lower` and `upper`. By default a process computes for 2 to 20 paging times between faults.
  static FaultRateBounds from(Options& options, const HardwareConfig& hardware);
  static double usual_upper(const HardwareConfig& hardware);
};

/// Page-fault frequency (Chu and Opderbeck). The rate is judged by the time since the process's last fault.
/// A fault that comes too soon adds a frame. Each spell without a fault takes frames away. The first takes half of
/// those that the process has just gained, since a new locality leaves an old one behind. Each further spell takes
/// twice as many as the one before.
class PffAllocator : public Allocator {
 public:
  explicit PffAllocator(const AllocatorSetup& setup);

  bool is_global() const override { return false; }
  bool needs_footprints() const override { return true; }
  void divide(std::span<Process* const> resident) override;
  void on_fault(Process& process) override;
  void on_tick(Process& process) override;
  bool needs_ticks() const override { return true; }

  FaultRateBounds bounds() const { return bounds_; }

  /// Frames in no resident process's quota.
  std::uint64_t spare() const { return quotas_.frames() - std::min(allotted_, quotas_.frames()); }

  /// The quota that the process has, or had when it was suspended.
  std::uint64_t quota_of(const Process& process) const { return records_[number(process.id)].quota; }

  /// How often so far a process has needed a frame when none was spare.
  std::uint64_t refusals() const { return refusals_; }

 private:
  struct Record {
    std::uint64_t quota = 0;
    Duration last_fault{};
    Duration quiet_since{};
    std::uint64_t grown = 0;  ///< since the last cut
    std::uint64_t next_cut = 1;
  };

  void resize(Process& process, std::uint64_t quota);

  Quotas& quotas_;
  FaultRateBounds bounds_;
  std::vector<Record> records_;
  std::uint64_t allotted_ = 0;
  std::uint64_t refusals_ = 0;
};

}  // namespace pagelab
