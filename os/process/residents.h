#pragma once

#include "os/frames/reclaimer.h"
#include "os/policy/allocation/allocator.h"

namespace pagelab {

/// The processes that are in memory, and the allocator that divides it among them.
class Residents final : public Quotas {
 public:
  Residents(Platform& platform, Pools& pools, Reclaimer& reclaimer)
      : pools_(pools),
        reclaimer_(reclaimer),
        frames_(platform.hardware.memory.user_frames()),
        allocator_(make_allocator(platform.config.allocation, *this, platform.hardware)) {}

  Allocator& allocator() const { return *allocator_; }
  std::span<Process* const> list() const { return list_; }

  /// Frames are set aside for a process's locked pages from its start to its end. Call these before add() and remove().
  void reserve_for(const Process& process) { frames_ -= process.program.locked_pages; }
  void end_reservation_of(const Process& process) { frames_ += process.program.locked_pages; }

  void add(std::span<Process* const> processes) {
    for (Process* process : processes) {
      process->residence = Residence::resident;
      list_.push_back(process);
    }
    allocator_->divide(list_);
  }

  void remove(Process& process) {
    process.residence = Residence::outside;
    list_.erase(std::ranges::find(list_, &process));
    if (!pools_.is_global()) set_quota(process, 0);
    allocator_->divide(list_);
  }

  std::uint64_t frames() const override { return frames_; }
  std::uint64_t held(const Process& process) const override { return process.pool->size(); }
  void set_quota(Process& process, std::uint64_t quota) override { pools_.set_quota(*process.pool, quota); }
  void trim(Process& process) override { reclaimer_.trim(process, process.pool->quota()); }
  void release(Process& process, std::span<const Page> pages) override { reclaimer_.release(process, pages); }

 private:
  Pools& pools_;
  Reclaimer& reclaimer_;
  std::uint64_t frames_;
  std::unique_ptr<Allocator> allocator_;
  std::vector<Process*> list_;
};

}  // namespace pagelab
