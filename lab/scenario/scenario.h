#pragma once

#include <string>
#include <vector>

#include "base/units.h"
#include "hw/config.h"
#include "lab/json.h"
#include "os/config.h"
#include "workloads/generators/generator.h"

namespace pagelab {

/// What messages call a reference string that stands in for a trace.
constexpr std::string_view kStringTrace = "refs";

/// One [[process]].
struct ProcessSpec {
  std::string place;  ///< in its scenario file; empty for a trace that was named on its own
  std::string name;
  std::string trace;  ///< kStringTrace where `refs` stands for it
  std::string refs;
  std::string format;
  std::optional<bool> addresses;
  std::string pattern;
  Pattern parameters;
  std::optional<std::uint64_t> references;
  std::optional<Duration> cpu_time;
  std::uint64_t count = 1;
  std::uint64_t threads = 1;
  bool loop = false;
  Share share = Share::none;
  Duration start{};
  std::optional<std::uint64_t> frames;
  std::uint64_t locked_pages = 0;
  std::optional<Bytes> address_space;
  std::uint64_t io_every = 0;
  Duration io_time = std::chrono::milliseconds(10);

  /// A trace is one stream, whatever `threads` says.
  std::uint64_t thread_count() const { return trace.empty() ? threads : 1; }
};

struct RunConfig {
  std::optional<Duration> duration;
  std::optional<std::uint64_t> references;
  std::optional<Extent> warmup;
  bool lockstep = false;
  std::optional<std::uint64_t> slice;
};

/// Costs as their keys state them. resolve() turns them into the costs of one page, for the kernel and the disk.
struct StatedCosts {
  static constexpr Bytes kUsualSize{4096};

  Duration copy_cost{};  ///< for `copy_size` bytes
  Bytes copy_size = kUsualSize;
  Duration read_latency = DiskConfig().read_latency;  ///< for a request on ssd, and for kUsualSize bytes on zram
  Duration write_latency = DiskConfig().write_latency;
};

/// A scenario with every key resolved.
struct Scenario {
  std::string preset = "textbook";
  std::uint64_t seed = 1;
  HardwareConfig hardware;
  KernelConfig kernel;
  StatedCosts stated;
  std::string file_device = "paging";      ///< resolve() makes HardwareConfig::file_disk of it
  std::optional<PageSize> huge_page_size;  ///< as it was given; resolve() makes PageTableConfig::huge_bits of it
  RunConfig run;
  std::vector<ProcessSpec> processes;

  bool user_chose_page_size = false;
  bool user_chose_tlb = false;
  std::vector<std::string> warnings;                 ///< about keys that were given and have no effect
  std::vector<std::string> warnings_without_events;  ///< the same, if no trace turns out to have events
};

/// Every key that has an effect, in the layout of a scenario file. It can be read back as a scenario.
Json to_json(const Scenario& scenario);

/// The same as the text of a scenario file.
std::string to_toml(const Json& scenario);

}  // namespace pagelab
