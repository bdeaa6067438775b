#include "cli/output/html/exercise_markup.h"

#include <fmt/format.h>

#include "cli/output/text/exercise_view.h"

namespace pagelab::cli {
namespace {

constexpr std::string_view kSheetHead = R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Exercises on paging</title>
<style>
body { max-width: 760px; margin: 0 auto; padding: 16px; color: #1b2430; font: 16px/1.5 system-ui, sans-serif; }
h2 { margin: 28px 0 4px; font-size: 18px; }
p, ol { margin: 6px 0; }
section { break-inside: avoid; }
div { overflow-x: auto; }
table { margin: 8px 0; border-collapse: collapse; font-size: 14px; white-space: nowrap; }
th, td { padding: 1px 8px; border: 1px solid #c5ccd5; text-align: center; }
th { background: #f4f6f8; }
code { font-size: 13px; overflow-wrap: anywhere; }
.answers { margin-top: 96px; break-before: page; }
@media print { body { font-size: 11pt; } .answers { margin-top: 0; } }
</style>
</head>
<body>
)";

std::string tagged(std::string_view tag, std::string_view text) {
  std::string escaped;
  for (const char letter : text) {
    escaped += letter == '<' ? "&lt;" : letter == '>' ? "&gt;" : letter == '&' ? "&amp;" : std::string(1, letter);
  }
  return fmt::format("<{0}>{1}</{0}>", tag, escaped);
}

/// Moodle brings no style for tables, so this one sets its own border and padding.
std::string grid_html(const TextGrid& grid) {
  std::string rows;
  for (const std::vector<std::string>& row : grid) {
    rows += "<tr>";
    for (const std::string& cell : row) rows += tagged(&row == &grid.front() ? "th" : "td", cell);
    rows += "</tr>";
  }
  return grid.empty() ? "" : fmt::format(R"(<div><table border="1" cellpadding="4">{}</table></div>)", rows);
}

std::string story_html(const Exercise& exercise) {
  return tagged("p", exercise.story) + grid_html(exercise.table) + tagged("p", exercise.conventions);
}

std::string working_html(const Exercise& exercise) {
  std::string html;
  for (const std::string& sentence : exercise.working) html += tagged("p", sentence);
  html += grid_html(exercise.working_table);
  return exercise.command.empty() ? html
                                  : fmt::format("{}<p>To follow it: {}</p>", html, tagged("code", exercise.command));
}

/// GIFT gives these characters a meaning, unless a backslash comes first.
std::string gift_text(std::string_view text) {
  std::string escaped;
  for (const char letter : text) {
    if (std::string_view("~=#{}:\\").find(letter) != std::string_view::npos) escaped += '\\';
    escaped += letter;
  }
  return escaped;
}

std::string gift_answers(const ExercisePart& part) {
  if (part.tolerance) return fmt::format("#{}:{}", part.answer, *part.tolerance);
  std::string answers = "=" + gift_text(part.answer);
  for (const std::string& spelling : part.other_spellings) answers += " =" + gift_text(spelling);
  return answers;
}

}  // namespace

std::string exercise_sheet_page(std::span<const Exercise> exercises, std::uint64_t seed) {
  std::string questions = "<h1>Exercises on paging</h1>\n";
  std::string answers = fmt::format("<h1 class=\"answers\">Answers, for the seed {}</h1>\n", seed);
  for (std::size_t i = 0; i < exercises.size(); ++i) {
    const Exercise& exercise = exercises[i];
    std::string prompts;
    std::string results;
    for (const ExercisePart& part : exercise.parts) {
      prompts += tagged("li", part.prompt);
      results += "<li>" + tagged("b", part.answer) + "</li>";
    }
    questions += fmt::format("<section><h2>Exercise {}</h2>{}<ol type=\"a\">{}</ol></section>\n", i + 1,
                             story_html(exercise), prompts);
    answers += fmt::format("<section><h2>Answer {}</h2><ol type=\"a\">{}</ol>{}</section>\n", i + 1, results,
                           working_html(exercise));
  }
  return fmt::format("{}{}{}</body>\n</html>\n", kSheetHead, questions, answers);
}

std::string exercises_gift(std::span<const Exercise> exercises, std::uint64_t seed) {
  std::string gift;
  for (std::size_t i = 0; i < exercises.size(); ++i) {
    const Exercise& exercise = exercises[i];
    for (std::size_t k = 0; k < exercise.parts.size(); ++k) {
      const ExercisePart& part = exercise.parts[k];
      gift += fmt::format("::{} {}-{} {}::[html]{}{{{} ####{}}}\n\n", exercise.kind, seed, i + 1, part_label(k),
                          gift_text(story_html(exercise) + tagged("p", part.prompt)), gift_answers(part),
                          gift_text(working_html(exercise)));
    }
  }
  return gift;
}

}  // namespace pagelab::cli
