// The makers of the prefetchers.
#pragma once

#include "os/policy/prefetch/prefetcher.h"

namespace pagelab::prefetch {

using Maker = std::unique_ptr<Prefetcher>(Options&);

Maker make_next, make_bigram, make_trigram;

}  // namespace pagelab::prefetch
