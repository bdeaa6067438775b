// Seeded questions with worked answers. A new kind is one function in this folder, and one row in registry.cpp.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/random.h"

namespace pagelab {

/// A table of plain text, with its heading as the first row; empty for none.
using TextGrid = std::vector<std::vector<std::string>>;

/// One part of a question. Its answer is short enough for a program to mark.
struct ExercisePart {
  std::string prompt;
  std::string answer;
  std::optional<double> tolerance;           ///< set if the answer is a decimal number, and 0 if that must be exact
  std::vector<std::string> other_spellings;  ///< of an answer that is no such number
};

struct Exercise {
  std::string kind;
  std::string story;
  TextGrid table;
  std::string conventions;  ///< what books differ on, so that there is one right answer
  std::vector<ExercisePart> parts;
  std::vector<std::string> working;
  TextGrid working_table;
  std::string command;  ///< shows the working; empty if none does
};

struct ExerciseKind {
  std::string_view name;
  std::string_view summary;

  /// Draws one question, and gives nothing if that one is not worth asking.
  std::optional<Exercise> (*draw)(Random&);
};

std::span<const ExerciseKind> exercise_kinds();

/// The question with this `serial` among those of its kind and seed. It does not depend on which others are made.
/// Throws InputError for an unknown kind.
Exercise make_exercise(std::string_view kind, std::uint64_t seed, std::uint64_t serial = 0);

}  // namespace pagelab
