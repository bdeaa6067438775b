#pragma once

#include <cmath>
#include <deque>

#include "os/storage/swap_space.h"
#include "os/vm/mapper.h"

namespace pagelab {

/// Sets frames aside for page tables and for zram's compressed pages, where the keys ask for that.
///
/// A real kernel kills a process when these fill its memory. Here they get three quarters of it at most, and what they
/// needed beyond that is counted, so that the result can say so.
class Overhead {
 public:
  Overhead(const Platform& platform, const std::deque<Process>& processes, FrameTable& frames, const Mapper& mapper,
           const SwapSpace& swap)
      : frames_(frames), mapper_(mapper), swap_(swap), counts_tables_(platform.config.tables_take_frames) {
    const DiskConfig& disk = platform.hardware.disk;
    compression_ = disk.model == DiskKind::zram ? disk.compression : 0;
    std::uint64_t unlocked = frames.total();
    for (const Process& process : processes) unlocked -= process.program.locked_pages;
    limit_ = unlocked * 3 / 4;
  }

  void update() {
    if (compression_ == 0 && !counts_tables_) return;
    const double compressed =
        compression_ > 0 ? std::ceil(static_cast<double>(swap_.stored_pages()) / compression_) : 0;
    const std::uint64_t wanted = (counts_tables_ ? mapper_.table_frames() : 0) + static_cast<std::uint64_t>(compressed);
    peak_ = std::max(peak_, wanted);
    frames_.set_aside(std::min(wanted, limit_));
  }

  /// The most that was needed at once, and how much of that was not given.
  std::uint64_t peak() const { return peak_; }
  std::uint64_t excess() const { return peak_ - std::min(peak_, limit_); }

 private:
  FrameTable& frames_;
  const Mapper& mapper_;
  const SwapSpace& swap_;
  bool counts_tables_;
  double compression_;
  std::uint64_t limit_;
  std::uint64_t peak_ = 0;
};

}  // namespace pagelab
