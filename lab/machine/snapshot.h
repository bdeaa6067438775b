#pragma once

#include <vector>

#include "lab/scenario/scenario.h"
#include "os/process/accounts.h"
#include "os/process/pressure.h"

namespace pagelab {

/// A machine's totals at one moment. Results are differences of two.
struct Snapshot {
  struct OfProcess {
    Accounts accounts;
    State state = State::unborn;
    std::size_t threads = 1;
    std::uint64_t resident_pages = 0;
    std::optional<std::uint64_t> quota;
    double page_table_bytes = 0;
    std::uint64_t least_quota = 0;
    std::uint64_t most_quota = 0;
  };

  struct OfCore {
    Duration user{};
    Duration kernel{};
    Duration idle{};
    std::uint64_t references = 0;
  };

  struct DiskTimes {
    Duration paging{};
    Duration files{};  ///< of a device that holds only files
  };

  Duration now{};
  Duration lock_wait{};
  DiskTimes disk_busy;
  Pressure pressure;
  std::uint64_t references = 0;
  std::uint64_t free_frames = 0;
  std::uint64_t peak_frames = 0;
  std::uint64_t overhead_frames = 0;
  std::uint64_t excess_frames = 0;
  Bytes shared_table_bytes{};
  std::vector<OfCore> cores;
  std::vector<OfProcess> processes;
};

/// The fields `system`, `cores` and `processes` of a result, for the time between two snapshots.
Json system_json(const Snapshot& from, const Snapshot& to, const Scenario& scenario);
Json cores_json(const Snapshot& from, const Snapshot& to);
Json processes_json(const Snapshot& from, const Snapshot& to, const std::vector<std::string>& names);

/// What a reader must know before quoting these `system` figures.
std::vector<std::string> caveats_of(const Json& system);

/// One of a result's `intervals`.
Json interval_json(const Snapshot& from, const Snapshot& to);

/// Nanoseconds: a whole number where it is one.
Json nanoseconds_json(Duration duration);

}  // namespace pagelab
