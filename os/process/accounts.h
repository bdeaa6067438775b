#pragma once

#include <pagelab/types.h>

#include <array>

namespace pagelab {

/// One figure for each value of an enum that ends with `size`.
template <class Key, class Value>
class Tally {
 public:
  static constexpr std::size_t kSize = static_cast<std::size_t>(Key::size);

  Value& operator[](Key key) { return values_[static_cast<std::size_t>(key)]; }
  const Value& operator[](Key key) const { return values_[static_cast<std::size_t>(key)]; }

  Tally& operator+=(const Tally& other) {
    for (std::size_t i = 0; i < kSize; ++i) values_[i] += other.values_[i];
    return *this;
  }
  Tally& operator-=(const Tally& other) {
    for (std::size_t i = 0; i < kSize; ++i) values_[i] -= other.values_[i];
    return *this;
  }

 private:
  std::array<Value, kSize> values_{};
};

/// What is counted for each process. docs/results.md defines each.
enum class Count : std::uint8_t {
  references,
  instructions,
  major_faults,
  minor_faults,
  disk_reads,
  disk_writes,
  disk_requests,
  tlb_misses,
  tlb_second_level_hits,
  tlb_flushes,
  context_switches,
  suspensions,
  evictions,
  reclaims,
  zero_fills,
  zero_refills,
  cow_copies,
  rm_traps,
  prefetches,
  prefetches_used,
  prepaged,
  pages_scanned,
  io_requests,
  buffer_faults,
  suspensions_by_rule,
  suspensions_by_guard,
  suspensions_by_rotation,
  swap_reads,
  file_reads,
  swap_writes,
  file_writes,
  readahead,
  readahead_used,
  cache_hits,
  cache_misses,
  forks,
  prefetches_used_next,
  table_reads,
  migrations,
  shootdowns,
  shootdown_interrupts,
  huge_faults,
  huge_splits,
  huge_extra_pages,
  huge_extra_pages_used,
  size,
};

/// The parts of the time that completed references took.
enum class Part : std::uint8_t { tlb, walk, memory, kernel, disk_queue, disk_service, size };

/// `paging`, `device` and `child` say what a blocked thread waits for. Waveforms show these values.
enum class State : std::uint8_t { unborn, ready, running, paging, device, suspended, exited, killed, child, size };

/// A dot in a name puts the count in a group, as in `suspensions_by.rule`.
const char* name_of(Count count);
const char* name_of(Part part);
const char* name_of(State state);

struct Accounts {
  Tally<Count, std::uint64_t> counts;
  Tally<Part, Duration> parts;
  Tally<State, Duration> time_in;  ///< summed over its threads
  Duration life{};                 ///< from its start until its last thread ends
  Duration user{};                 ///< the part of `running` that was not the kernel's

  Accounts& operator-=(const Accounts& other) {
    counts -= other.counts;
    parts -= other.parts;
    time_in -= other.time_in;
    life -= other.life;
    user -= other.user;
    return *this;
  }
};

}  // namespace pagelab
