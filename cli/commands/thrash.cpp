#include <algorithm>

#include "base/limits.h"
#include "base/units.h"
#include "cli/commands/common/study_command.h"

namespace pagelab::cli {
namespace {

int run_thrash(const Arguments& arguments) {
  std::vector<std::uint64_t> degrees = arguments.parse(
      "--processes", "1..16", [](const std::string& text) { return parse_count_list(text, 1, limits::kProcesses); });
  std::ranges::sort(degrees);
  return conduct_study(arguments, std::move(degrees));
}

}  // namespace

Command thrash_command() {
  return {"thrash",
          "Run a workload at rising multiprogramming, and find where it thrashes",
          {"pagelab thrash", "pagelab thrash sort --processes 1..8",
           "pagelab thrash --vary os.load_control=none,working-set,lifetime --html cures.html"},
          study_parameters({{"--processes", "LIST", "The degrees, as in 1,2,4 or 2..32:2; default: 1..16"}}),
          run_thrash};
}

}  // namespace pagelab::cli
