// Exercises as HTML: a sheet to print, and Moodle's GIFT, whose questions are HTML too.
#pragma once

#include "lab/classroom/exercises/exercise.h"

namespace pagelab::cli {

/// One page with no script. The answers start on a new sheet of paper, and only they tell the seed.
std::string exercise_sheet_page(std::span<const Exercise> exercises, std::uint64_t seed);

/// Each part is a question of its own, with the whole story, and with the working as its feedback.
std::string exercises_gift(std::span<const Exercise> exercises, std::uint64_t seed);

}  // namespace pagelab::cli
