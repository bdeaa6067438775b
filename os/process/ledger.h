#pragma once

#include "os/process/process.h"

namespace pagelab {

/// The swapper's record of how each process has fared.
class Ledger {
 public:
  Ledger(std::size_t processes, Duration read_time) : read_time_(read_time), entries_(processes) {}

  /// What the process has had of the machine: its user time, and a quarter of the disk's time that it waited for, so
  /// that one which only pages still uses up its turn.
  Duration service(const Process& process) const {
    return entry(process).head_start + process.time().cpu + process.accounts.parts[Part::disk_service] / 4;
  }

  /// A newcomer starts level with `service`, and cannot claim the time before it came.
  void open(const Process& process, Duration service) { entry(process).head_start += service - this->service(process); }

  /// Takes in what the process has done since the last call.
  void update(const Process& process);

  /// Forgets the faults so far.
  void forgive(const Process& process) { entry(process).backlog = 0; }

  /// Whether it has lately faulted more often than once in a read's time of its own, as it does while it loads.
  bool is_behind(const Process& process) const { return entry(process).backlog > kSmallBacklog; }

  /// Whether it has, in that way, read twice the pages that it holds: it loses them as fast as it gets them.
  bool is_starving(const Process& process) const {
    return entry(process).backlog > 2 * static_cast<double>(process.space.mapped_pages) + kSmallBacklog;
  }

 private:
  static constexpr double kSmallBacklog = 8;

  struct Entry {
    Duration head_start{};
    Duration cpu{};
    std::uint64_t faults = 0;
    double backlog = 0;  ///< major faults, less one for each read's time that it has since computed
  };

  Entry& entry(const Process& process) { return entries_[number(process.id)]; }
  const Entry& entry(const Process& process) const { return entries_[number(process.id)]; }

  Duration read_time_;
  std::vector<Entry> entries_;
};

}  // namespace pagelab
