// A report as its page's scripts read it, cut down to a bounded size. Wherever something is left out, the page says so.
#pragma once

#include "cli/output/html/report.h"

namespace pagelab::cli {

/// JSON that can stand inside a <script> element, whatever the texts in it.
std::string page_data(const Report& report);

/// `most` indices below `count`, evenly spread from the first to the last; or all of them.
std::vector<std::size_t> spread(std::size_t count, std::size_t most);

}  // namespace pagelab::cli
