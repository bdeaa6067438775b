#include "cli/host/messages.h"

#include <fmt/format.h>

#include "base/names.h"
#include "cli/host/progress.h"

namespace pagelab::cli {

std::string warning_line(const std::string& warning) { return fmt::format("Warning: {}\n", printable(warning)); }

void print_warning(const std::string& warning) { print_warnings({warning}); }

void print_warnings(const std::vector<std::string>& warnings) {
  Progress::erase_line();
  for (const std::string& warning : warnings) fmt::print(stderr, "{}", warning_line(warning));
}

void print_note(const std::string& note) {
  Progress::erase_line();
  fmt::print(stderr, "Note: {}\n", printable(note));
}

}  // namespace pagelab::cli
