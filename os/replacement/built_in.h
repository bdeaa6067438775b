// The makers of the built-in policies, one in each file of this folder.
#pragma once

#include <pagelab/policy.h>

namespace pagelab::replacement {

using Maker = std::unique_ptr<Policy>(const PolicySetup&);

Maker make_clock, make_fifo, make_lru, make_random;

}  // namespace pagelab::replacement
