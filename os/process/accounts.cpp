#include "os/process/accounts.h"

namespace pagelab {
namespace {

template <class Key, class... Names>
const char* pick_name(Key key, Names... names) {
  static_assert(sizeof...(Names) == static_cast<std::size_t>(Key::size));
  return std::array{names...}[static_cast<std::size_t>(key)];
}

}  // namespace

const char* name_of(Count count) {
  return pick_name(count, "references", "instructions", "major_faults", "minor_faults", "disk_reads", "disk_writes",
                   "disk_requests", "tlb_misses", "tlb_second_level_hits", "tlb_flushes", "context_switches",
                   "suspensions", "evictions", "reclaims", "zero_fills", "zero_refills", "cow_copies", "rm_traps",
                   "prefetches", "prefetches_used", "prepaged", "pages_scanned", "io_requests", "buffer_faults",
                   "suspensions_by.rule", "suspensions_by.guard", "suspensions_by.rotation", "swap_reads", "file_reads",
                   "swap_writes", "file_writes", "readahead", "readahead_used", "cache_hits", "cache_misses", "forks",
                   "prefetches_used_next", "table_reads", "migrations", "shootdowns", "shootdown_interrupts",
                   "huge_faults", "huge_splits", "huge_extra_pages", "huge_extra_pages_used");
}

const char* name_of(Part part) {
  return pick_name(part, "tlb", "walk", "memory", "kernel", "disk_queue", "disk_service");
}

const char* name_of(State state) {
  return pick_name(state, "not-started", "ready", "running", "paging", "device", "suspended", "exited", "killed",
                   "child");
}

}  // namespace pagelab
