// Tells from a study's rows whether a varied key made any difference.
#pragma once

#include "lab/study/study.h"

namespace pagelab {

enum class Effect : std::uint8_t { none, counts, time };

/// The greatest effect between two rows that differ only in that axis. `rows` has every point of the plan. An axis
/// with one value, or with a point that failed, is not judged, and gives Effect::time.
Effect effect_of_axis(const StudyPlan& plan, std::size_t axis, const Json& rows);

}  // namespace pagelab
