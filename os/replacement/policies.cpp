#include "os/replacement/policies.h"

#include <fmt/format.h>
#include <algorithm>

#include "base/errors.h"
#include "base/names.h"
#include "os/replacement/built_in.h"

namespace pagelab {
namespace {

std::vector<PolicyKind>& policy_table() {
  using namespace replacement;
  static std::vector<PolicyKind> table = {
      {"fifo", "The page loaded first", make_fifo},
      {"random", "Any page, by the seed", make_random},
      {"lru", "The least recently used page", make_lru},
      {"clock", "Second chance as a ring with a hand", make_clock},
  };
  return table;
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
  if (std::ranges::any_of(policy_table(), [&](const PolicyKind& other) { return same_name(other.name, kind.name); })) {
    throw InputError(fmt::format("there is a policy {} already; register yours by another name", quote(kind.name)));
  }
  policy_table().push_back(std::move(kind));
}

std::unique_ptr<Policy> make_policy(std::string_view spec, Frames& frames, std::uint64_t seed) {
  Options options(spec);
  std::unique_ptr<Policy> policy = find_named(policy_table(), "policy", options.name()).make({frames, options, seed});
  options.reject_unknown();
  return policy;
}

PolicyChoice choose_policy(std::string_view spec, std::size_t frames) {
  constexpr std::string_view kBigramSuffix = "+ng";
  spec = trim(spec);
  const std::size_t name_end = std::min(spec.find_first_of(":,"), spec.size());
  std::string_view name = trim(spec.substr(0, name_end));
  PolicyChoice choice;
  if (const std::size_t plus = name.rfind('+'); plus != name.npos && same_name(name.substr(plus), kBigramSuffix)) {
    name = trim(name.substr(0, plus));
    choice.prefetch = "bigram";
  }
  choice.policy = find_named(policy_table(), "policy", name).name + std::string(spec.substr(name_end));
  EmptyFrames memory(frames);
  choice.needs = make_policy(choice.policy, memory, 0)->needs();
  return choice;
}

}  // namespace pagelab
