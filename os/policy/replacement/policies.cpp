#include "os/policy/replacement/policies.h"

#include <fmt/format.h>
#include <algorithm>

#include "base/errors.h"
#include "base/names.h"
#include "os/policy/allocation/allocator.h"
#include "os/policy/load_control/controller.h"
#include "os/policy/prefetch/prefetcher.h"
#include "os/policy/replacement/built_in.h"
#include "os/policy/replacement/exposed_state.h"

namespace pagelab {
namespace {

std::vector<PolicyKind>& policy_table() {
  using namespace replacement;
  static std::vector<PolicyKind> table = {
      {"opt", "The page whose next use is farthest away; needs the future", make_opt},
      {"min", "Another name for opt", make_opt},
      {"fifo", "The page loaded first", make_fifo},
      {"random", "Any page, by the seed", make_random},
      {"lru", "The least recently used page", make_lru},
      {"mru", "The most recently used page", make_mru},
      {"lfu", "The page with the fewest uses since its load", make_lfu},
      {"mfu", "The page with the most uses since its load", make_mfu},
      {"lru-counter", "LRU by a counter stamped in each entry", make_lru_counter},
      {"lru-matrix", "LRU by an n × n bit matrix; up to 4096 frames", make_lru_matrix},
      {"nru", "A random page of the lowest class of R and M", make_nru},
      {"fifo-classes", "The oldest page of the lowest class of R and M", make_fifo_classes},
      {"second-chance", "FIFO that spares a page with R = 1", make_second_chance},
      {"clock", "Second chance as a ring with a hand", make_clock},
      {"enhanced-clock", "Clock that prefers clean pages", make_enhanced_clock},
      {"two-handed-clock", "Clock with a cleaning hand ahead (spread=a quarter, clear=false)", make_two_handed_clock},
      {"nfu", "The lowest sum of R over all ticks", make_nfu},
      {"aging", "The lowest shifted history of R (bits=8)", make_aging},
      {"working-set", "A page unused for a window of its process's time (window=10000)", make_working_set},
      {"wsclock", "Working set round a ring, cleaning as it goes (window=10000)", make_wsclock},
      {"arc", "Balances recency and frequency by its own mistakes", make_arc},
      {"car", "ARC with clocks", make_car},
      {"lirs", "Keeps the pages with short reuse distances (hir=1%)", make_lirs},
      {"clock-pro", "LIRS as a clock, and adaptive", make_clock_pro},
      {"sieve", "A hand sifts out new pages that had no hit", make_sieve},
      {"2q", "A trial queue before an LRU list (in=25%, ghosts=50%)", make_two_queues},
      {"s3-fifo", "Small, main and ghost queues (small=10%, ghosts=90%, hits=2)", make_s3_fifo},
      {"linux", "Active and inactive lists with refault distance", make_linux_lists},
      {"mglru", "Linux's multi-generational LRU", make_mglru},
      {"eelru", "LRU that evicts early in large loops; a reconstruction", make_eelru},
      {"lru-war", "LRU that detects sequential passes; a reconstruction", make_lru_war},
      {"lru-warlock", "LRU-WAR with the most used pages locked (share=25%); a reconstruction", make_lru_warlock},
  };
  return table;
}

template <class Table>
bool has_row_named(const Table& table, std::string_view name) {
  return std::ranges::any_of(table, [&](const auto& row) { return same_name(row.name, name); });
}

/// Books call the kernel's other choices policies too. Such a name is no slip of the pen, so it gets its own key for an
/// answer, and not the nearest spelling.
const PolicyKind& find_policy(std::string_view name) {
  std::vector<std::string> settings;
  if (!has_row_named(policy_table(), name) && !same_name(name, "none")) {
    if (has_row_named(allocator_kinds(), name)) settings.push_back(fmt::format("os.allocation={}", name));
    if (has_row_named(controller_kinds(), name)) settings.push_back(fmt::format("os.load_control={}", name));
    if (has_row_named(prefetcher_kinds(), name)) {
      throw InputError(
          fmt::format("{} is a prefetcher, not a replacement policy; use --prefetch {}", quote(name), name));
    }
  }
  if (settings.empty()) return find_named(policy_table(), "policy", name);
  throw InputError(fmt::format(
      "{} shares memory among processes, and picks no victim; use `pagelab run` with --set {}{}", quote(name),
      fmt::join(settings, " or --set "), same_name(name, "pff") ? ", or `pagelab replay` with --quotas pff" : ""));
}

/// A memory that never holds a page, for trying out a policy's options.
class EmptyFrames final : public Frames {
 public:
  explicit EmptyFrames(std::size_t capacity) { capacity_ = capacity; }

  void clear_referenced(Frame) override {}
  void start_write(Frame) override {}
  ProcessTime owner_time(Frame) const override { return {}; }
  std::optional<std::uint64_t> next_use(Frame) override { return std::nullopt; }
  std::uint64_t rank(PageId) override { return 0; }
};

}  // namespace

const std::vector<PolicyKind>& policy_kinds() { return policy_table(); }

void register_policy(PolicyKind kind) {
  if (kind.name.empty() || kind.name.find_first_of(":,=+ \t") != std::string::npos || !kind.make) {
    throw InputError(fmt::format("cannot register the policy {}: it needs a maker, and a name without spaces or :,=+",
                                 quote(kind.name)));
  }
  if (has_row_named(policy_table(), kind.name)) {
    throw InputError(fmt::format("there is a policy {} already; register yours by another name", quote(kind.name)));
  }
  policy_table().push_back(std::move(kind));
}

std::unique_ptr<Policy> make_policy(std::string_view spec, Frames& frames, std::uint64_t seed) {
  Options options(spec);
  std::unique_ptr<Policy> policy = find_policy(options.name()).make({frames, options, seed});
  options.reject_unknown();
  return policy;
}

PolicyChoice choose_policy(std::string_view spec, std::size_t frames) {
  constexpr std::string_view kBigramSuffix = "+ng";
  spec = trim(spec);
  const std::size_t name_end = end_of_name(spec);
  std::string_view name = trim(spec.substr(0, name_end));
  PolicyChoice choice;
  if (const std::size_t plus = name.rfind('+'); plus != name.npos && same_name(name.substr(plus), kBigramSuffix)) {
    name = trim(name.substr(0, plus));
    choice.prefetch = "bigram";
  }
  choice.policy = find_policy(name).name + std::string(spec.substr(name_end));
  EmptyFrames memory(frames);
  const std::unique_ptr<Policy> policy = make_policy(choice.policy, memory, 0);
  choice.needs = policy->needs();
  if (const auto* exposed = dynamic_cast<const ExposedState*>(policy.get())) {
    choice.has_hand = exposed->has_hand();
    choice.has_counters = exposed->has_counters();
  }
  return choice;
}

}  // namespace pagelab
