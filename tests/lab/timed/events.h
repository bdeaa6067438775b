#pragma once

#include <fmt/format.h>

#include "tests/lab/timed/timed.h"
#include "tests/support/files.h"

namespace pagelab::test {

/// Lines of the `events` format that touch `pages` neighbouring pages. `start` is as in "1 W".
inline std::string touch(std::string_view start, std::uint64_t address, std::uint64_t pages) {
  std::string lines;
  for (std::uint64_t page = 0; page < pages; ++page) lines += fmt::format("{} {:#x}\n", start, address + 4096 * page);
  return lines;
}

/// Runs a trace of events under --check, with anonymous pages filled by zeros. `keys` may go on with the process's.
inline Json run_events(const std::string& lines, const std::string& keys = "") {
  const Scratch scratch;
  Json result = timed("os.first_touch=zero | trace=" + scratch.write("t.events", lines) + " " + keys);
  EXPECT_EQ(imbalance_of(result), "");
  return result;
}

inline Json system_of_events(const std::string& lines, const std::string& keys = "") {
  return run_events(lines, keys)["system"];
}

}  // namespace pagelab::test
