// What the terminal view and the report of `inspect` say alike.
#pragma once

#include "cli/output/html/report.h"

namespace pagelab::cli {

/// A size that may have a fraction, as the best page size has.
std::string bytes_text(double bytes);

/// One count as a percentage of another.
std::string share_text(const Json& part, const Json& whole);

/// A bin of reuse distances: `1`, or `5–8`.
std::string distances_text(const Json& bin);

/// The working set after each reference, for one window.
Listing sets_listing(const Json& sets);

}  // namespace pagelab::cli
