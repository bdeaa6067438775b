// Exercises as plain text.
#pragma once

#include "lab/classroom/exercises/exercise.h"

namespace pagelab::cli {

/// `(a)` for the first part.
std::string part_label(std::size_t part);

std::string question_text(const Exercise& exercise);

/// One line: `(a) 9; (b) 7`.
std::string answer_text(const Exercise& exercise);

std::string working_text(const Exercise& exercise);

/// Each question, and under it its answer.
std::string exercises_text(std::span<const Exercise> exercises);

/// All questions, a form feed, and all answers.
std::string exercise_sheet_text(std::span<const Exercise> exercises, std::uint64_t seed);

}  // namespace pagelab::cli
