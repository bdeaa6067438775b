// What thrash and sweep have in common: how a study is asked for, spread over cores and machines, and shown.
#pragma once

#include <cstdint>

#include "cli/commands/command.h"

namespace pagelab::cli {

std::vector<Parameter> study_parameters(std::vector<Parameter> own);

/// `degrees` makes it a thrashing study. Returns the exit status.
int conduct_study(const Arguments& arguments, std::vector<std::uint64_t> degrees);

}  // namespace pagelab::cli
