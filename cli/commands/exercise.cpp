#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>

#include "base/names.h"
#include "base/units.h"
#include "cli/output/delivery.h"
#include "cli/output/html/exercise_markup.h"
#include "cli/output/text/exercise_view.h"

namespace pagelab::cli {
namespace {

constexpr std::uint64_t kMostExercises = 1000;

std::vector<std::string_view> read_kinds(const Arguments& arguments) {
  const std::span<const ExerciseKind> all = exercise_kinds();
  std::vector<std::string_view> kinds;
  if (const std::optional<std::string> list = arguments.text("--kind")) {
    for (const std::string_view name : split(*list, ","))
      kinds.push_back(at_place("--kind", [&] { return find_named(all, "kind", name).name; }));
  } else {
    std::ranges::transform(all, std::back_inserter(kinds), &ExerciseKind::name);
  }
  return kinds;
}

Json exercise_json(const Exercise& exercise) {
  Json json{{"kind", exercise.kind},
            {"question", question_text(exercise)},
            {"answer", answer_text(exercise)},
            {"working", working_text(exercise)}};
  if (!exercise.command.empty()) json["command"] = exercise.command;
  for (const ExercisePart& part : exercise.parts)
    json["parts"].push_back({{"prompt", part.prompt}, {"answer", part.answer}});
  return json;
}

int run_exercise(const Arguments& arguments) {
  const std::vector<std::string_view> kinds = read_kinds(arguments);
  const std::uint64_t count = arguments.count("--count", kinds.size(), 1, kMostExercises);
  const std::uint64_t seed = arguments.count("--seed", 1, 0, UINT64_MAX);
  std::vector<std::string> forms;
  for (const char* form : {"--sheet", "--gift", "--json", "--csv"}) {
    if (arguments.has(form)) forms.emplace_back(form);
  }
  if (forms.size() > 1) throw InputError(fmt::format("{} and {} are both given; keep one", forms[0], forms[1]));
  if (arguments.has("--kind") && count < kinds.size())
    throw InputError(fmt::format("--count is {}, but --kind lists {}; raise it, or list fewer", count, kinds.size()));
  Delivery delivery(arguments, {});

  std::vector<Exercise> exercises;
  std::map<std::string_view, std::uint64_t> made;
  Json result{{"format", 1}, {"command", "exercise"}, {"seed", seed}};
  for (std::uint64_t i = 0; i < count; ++i) {
    const std::string_view kind = kinds[i % kinds.size()];
    exercises.push_back(make_exercise(kind, seed, made[kind]++));
    result["exercises"].push_back(exercise_json(exercises.back()));
  }
  const auto text = [&] {
    return arguments.has("--gift")    ? exercises_gift(exercises, seed)
           : arguments.has("--sheet") ? exercise_sheet_text(exercises, seed)
                                      : exercises_text(exercises);
  };
  Json parts = Json::array();
  for (std::size_t i = 0; i < exercises.size(); ++i) {
    for (const ExercisePart& part : exercises[i].parts)
      parts.push_back(
          {{"exercise", i + 1}, {"kind", exercises[i].kind}, {"prompt", part.prompt}, {"answer", part.answer}});
  }
  delivery.deliver_with_page(result, parts, text, [&] { return exercise_sheet_page(exercises, seed); });
  return 0;
}

}  // namespace

Command exercise_command() {
  std::vector<Parameter> parameters =
      with_delivery({{"--kind", "LIST", "The kinds to take in turn; see `pagelab list exercises` (default: all)"},
                     {"--count", "N", "How many questions (default: one of each kind)"},
                     {"--seed", "N", "Picks the questions (default: 1)"},
                     {"--sheet", "", "Print all questions first, and the answers on a page of their own"},
                     {"--gift", "", "Print the questions in GIFT, for Moodle to import"}},
                    "the answer key");
  parameters.back().help = "Also write a sheet to print, with the answers on a page of their own";
  return {"exercise",
          "Make questions on paging, with worked answers",
          {"pagelab exercise --kind replacement", "pagelab exercise --count 6 --seed 2026 --html sheet.html",
           "pagelab exercise --kind tlb,two-level --count 20 --gift > questions.txt"},
          parameters,
          run_exercise};
}

}  // namespace pagelab::cli
