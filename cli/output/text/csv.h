#pragma once

#include <string>
#include "lab/json.h"

namespace pagelab::cli {

/// An array of objects as CSV: a header, then a line for each. Columns come in the order of their first appearance,
/// nested values get dotted names (`cpu_ns.user`), and null or missing ones are blank. Text that a spreadsheet would
/// take for a formula gets a ' in front.
std::string csv(const Json& rows);

}  // namespace pagelab::cli
