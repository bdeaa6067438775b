#include "os/process/ledger.h"

#include <algorithm>

#include "base/units.h"

namespace pagelab {

void Ledger::update(const Process& process) {
  Entry& last = entry(process);
  const std::uint64_t faults = process.accounts.counts[Count::major_faults];
  const double earned = ratio(process.time().cpu - last.cpu, std::max(read_time_, Duration(1)));
  last.backlog = std::max(0.0, last.backlog + static_cast<double>(faults - last.faults) - earned);
  last.faults = faults;
  last.cpu = process.time().cpu;
}

}  // namespace pagelab
