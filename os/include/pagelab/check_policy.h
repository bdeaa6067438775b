// The contract of pagelab/policy.h as a check, for any test framework or none.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace pagelab {

/// Drives the policy that `spec` names (register your own first) as a busy kernel would: with pinned pages, removals,
/// prefetches, slow loads and writes, and a capacity that changes. Returns each promise that it broke, so nothing means
/// that it passed. Throws InputError for an unknown name or option. A policy that hangs or crashes does so here too.
std::vector<std::string> check_policy(std::string_view spec);

}  // namespace pagelab
