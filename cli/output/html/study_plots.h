// The charts of `thrash` and `sweep`.
#pragma once

#include "cli/output/html/study_layout.h"
#include "lab/json.h"

namespace pagelab::cli {

std::vector<Plot> thrash_plots(const Json& result, const StudyLayout& layout);
std::vector<Plot> sweep_plots(const Json& result, const StudyLayout& layout);

}  // namespace pagelab::cli
