// The parts of the manual page and of bash completion that follow from the table of commands.
#pragma once

#include <string>
#include <vector>

#include "cli/commands/command.h"

namespace pagelab::cli {

/// A subsection in roff for each command, with its arguments and examples.
std::string man_subsections(const std::vector<Command>& all);

/// The rows of a bash associative array, which pagelab.bash explains.
std::string completion_rows(const std::vector<Command>& all);

}  // namespace pagelab::cli
