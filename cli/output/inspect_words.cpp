#include "cli/output/inspect_words.h"

#include <fmt/format.h>

#include <cmath>

#include "base/units.h"

namespace pagelab::cli {

std::string bytes_text(double bytes) { return format_bytes(Bytes{static_cast<std::uint64_t>(std::llround(bytes))}); }

std::string share_text(const Json& part, const Json& whole) {
  return format_percent(ratio(part.get<double>(), whole.get<double>()));
}

std::string distances_text(const Json& bin) {
  return format_count(bin["from"]) + (bin["to"] == bin["from"] ? "" : "–" + format_count(bin["to"]));
}

Listing sets_listing(const Json& sets) {
  Listing listing{"The working sets for a window of " + format_count(sets["window"]),
                  {"time", "page", "size", "working set"}};
  for (std::size_t i = 0; i < sets["sets"].size(); ++i) {
    const std::vector<std::string> set = sets["sets"][i];
    listing.rows.push_back({std::to_string(i + 1), sets["string"][i], std::to_string(set.size()),
                            fmt::format("{{{}}}", fmt::join(set, ", "))});
  }
  return listing;
}

}  // namespace pagelab::cli
