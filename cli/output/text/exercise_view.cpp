#include "cli/output/text/exercise_view.h"

#include <fmt/format.h>

#include "cli/output/text/table.h"

namespace pagelab::cli {
namespace {

std::string grid_text(const TextGrid& grid) {
  if (grid.empty()) return "";
  std::vector<TextTable::Column> columns(grid.front().size());
  columns.front().align = Align::left;
  TextTable table(columns);
  for (const std::vector<std::string>& row : grid) table.add(row);
  return "\n" + table.render(4) + "\n";
}

std::string numbered_question(const Exercise& exercise, std::size_t position) {
  return fmt::format("Exercise {} ({})\n{}", position, exercise.kind, question_text(exercise));
}

std::string worked_answer(const Exercise& exercise, std::size_t position) {
  const std::string text = fmt::format("Answer {}: {}\n{}", position, answer_text(exercise), working_text(exercise));
  return exercise.command.empty() ? text : fmt::format("{}To follow it: {}\n", text, exercise.command);
}

}  // namespace

std::string part_label(std::size_t part) { return fmt::format("({:c})", static_cast<char>('a' + part)); }

std::string question_text(const Exercise& exercise) {
  std::string text = wrapped(exercise.story) + grid_text(exercise.table) + wrapped(exercise.conventions);
  for (std::size_t i = 0; i < exercise.parts.size(); ++i)
    text += fmt::format("  {} {}\n", part_label(i), exercise.parts[i].prompt);
  return text;
}

std::string answer_text(const Exercise& exercise) {
  std::string text;
  for (std::size_t i = 0; i < exercise.parts.size(); ++i)
    text += fmt::format("{}{} {}", i == 0 ? "" : "; ", part_label(i), exercise.parts[i].answer);
  return text;
}

std::string working_text(const Exercise& exercise) {
  std::string text;
  for (const std::string& sentence : exercise.working) text += wrapped(sentence);
  return text + grid_text(exercise.working_table);
}

std::string exercises_text(std::span<const Exercise> exercises) {
  std::string text;
  for (std::size_t i = 0; i < exercises.size(); ++i)
    text += fmt::format("{}{}\n{}", i == 0 ? "" : "\n\n", numbered_question(exercises[i], i + 1),
                        worked_answer(exercises[i], i + 1));
  return text;
}

std::string exercise_sheet_text(std::span<const Exercise> exercises, std::uint64_t seed) {
  std::string questions = "Exercises on paging\n";
  std::string answers = fmt::format("Answers, for --seed {}\n", seed);
  for (std::size_t i = 0; i < exercises.size(); ++i) {
    questions += "\n" + numbered_question(exercises[i], i + 1);
    answers += "\n" + worked_answer(exercises[i], i + 1);
  }
  return questions + "\f\n" + answers;
}

}  // namespace pagelab::cli
