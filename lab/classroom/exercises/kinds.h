// Each of these is an ExerciseKind::draw.
#pragma once

#include "lab/classroom/exercises/exercise.h"

namespace pagelab::exercises {

// addresses.cpp
std::optional<Exercise> draw_translation(Random& random);
std::optional<Exercise> draw_two_level(Random& random);
std::optional<Exercise> draw_tlb(Random& random);
std::optional<Exercise> draw_access_time(Random& random);

// sizes.cpp
std::optional<Exercise> draw_table_size(Random& random);
std::optional<Exercise> draw_page_size(Random& random);
std::optional<Exercise> draw_allocation(Random& random);

// strings.cpp
std::optional<Exercise> draw_replacement(Random& random);
std::optional<Exercise> draw_belady(Random& random);
std::optional<Exercise> draw_working_set(Random& random);

// victims.cpp
std::optional<Exercise> draw_victim(Random& random);
std::optional<Exercise> draw_aging(Random& random);

}  // namespace pagelab::exercises
