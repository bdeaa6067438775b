// Statistics over repeats. Each sample is a JSON object of the same shape, with numbers for leaves.
#pragma once

#include <span>

#include "lab/scenario/scenario.h"

namespace pagelab {

Json mean_of(std::span<const Json> samples);

/// Half the width of each mean's 95 % confidence interval, by Student's t. It takes two samples or more.
Json confidence_of(std::span<const Json> samples);

}  // namespace pagelab
