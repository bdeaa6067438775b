// The table of replacement policies.
#pragma once

#include <pagelab/policy.h>

#include <string_view>

namespace pagelab {

const std::vector<PolicyKind>& policy_kinds();

/// Makes the policy that `spec` names, as in `aging:bits=16`, for frames whose capacity is already set.
/// Throws InputError for an unknown name or option, or a capacity that the policy cannot manage.
std::unique_ptr<Policy> make_policy(std::string_view spec, Frames& frames, std::uint64_t seed);

/// A policy as a user names it: `LRU+ng` is `lru` with the prefetcher `bigram`.
struct PolicyChoice {
  std::string policy;    ///< with its name as the table spells it, and its options
  std::string prefetch;  ///< empty unless the name implies one
  Needs needs;
  bool has_hand = false;  ///< this and the next are as in ExposedState
  bool has_counters = false;
};

/// Checks `spec` for a memory of `frames`, and throws as make_policy() does.
PolicyChoice choose_policy(std::string_view spec, std::size_t frames);

}  // namespace pagelab
