#include <utility>

#include "base/names.h"
#include "tests/cli/timed/commands.h"

namespace pagelab::test {
namespace {

using testing::HasSubstr;

/// Runs a line that starts with `pagelab` through a shell, as a student would.
Finished typed_in_shell(const std::string& line, const Scratch& folder) {
  return execute({"sh", "-c", "cd \"$1\" && \"$0\"" + line.substr(line.find(' ')), program(), folder.path()});
}

TEST(Exercises, DependOnlyOnTheirKindSeedAndTurn) {
  const Json all = json_of("exercise --count 24 --seed 7")["exercises"];
  const Json some = json_of("exercise --kind aging,tlb --count 4 --seed 7")["exercises"];
  EXPECT_EQ(some, (Json{all[8], all[2], all[20], all[14]}));
  EXPECT_NE(all[8], all[20]);
  EXPECT_NE(all[8], json_of("exercise --kind aging --seed 8")["exercises"][0]);
  for (const char* options :
       {"--kind agin", "--count 0", "--count 1001", "--gift --json", "--kind tlb,aging --count 1"})
    EXPECT_EQ(run_pagelab(words_of(std::string("exercise ") + options)).status, 2) << options;
}

/// What the JSON of an exercise's command has for each of its parts, or for the first few.
std::vector<Json> shown_by_command(const std::string& kind, const Json& result) {
  std::vector<Json> shown;
  const Json& rows = result["rows"];
  if (kind == "tlb") return {rows.size() - result["tlb_misses"].get<std::size_t>()};
  if (kind == "two-level") return {rows[0]["indices"][0], rows[0]["indices"][1], rows[0]["physical"]};
  if (kind == "access-time") return {result["textbook"]["access_ns"]};
  if (kind == "working-set") return {Json(), Json(), rows[0]["faults"]};
  if (kind == "aging") shown.emplace_back();
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const bool asks_victim = kind == "victim" || kind == "aging";
    shown.push_back(asks_victim ? Json::parse(result["steps"][i]["steps"].back()["victims"][0].get<std::string>())
                                : rows[i][kind == "translation" ? "physical" : "faults"]);
  }
  return shown;
}

TEST(Exercises, HaveCommandsThatShowTheirAnswersWithNoWarning) {
  const Scratch scratch;
  const Json result = json_of("exercise --count 72");
  std::size_t commands = 0;
  for (const Json& exercise : result["exercises"]) {
    if (!exercise.contains("command")) continue;
    ++commands;
    const std::string command = exercise["command"];
    const Finished finished = typed_in_shell(command + " --json", scratch);
    ASSERT_EQ(finished.err, "") << command;
    const std::vector<Json> shown = shown_by_command(exercise["kind"], Json::parse(finished.out));
    for (std::size_t i = 0; i < shown.size(); ++i) {
      if (shown[i].is_null()) continue;
      EXPECT_NEAR(shown[i].get<double>(), std::stod(exercise["parts"][i]["answer"].get<std::string>()), 0.006)
          << command;
    }
  }
  EXPECT_EQ(commands, 6U * 9);
}

TEST(Exercises, OnASheetKeepTheirAnswersApart) {
  const Json exercises = json_of("exercise --seed 31")["exercises"];
  const std::string sheet = run_pagelab(words_of("exercise --seed 31 --sheet")).out;
  const std::string questions = sheet.substr(0, sheet.find('\f'));
  const std::string answers = sheet.substr(questions.size());
  for (const Json& exercise : exercises) {
    EXPECT_THAT(questions, HasSubstr(exercise["question"].get<std::string>()));
    EXPECT_THAT(answers,
                HasSubstr(exercise["answer"].get<std::string>() + "\n" + exercise["working"].get<std::string>()));
  }
  EXPECT_THAT(questions, testing::Not(testing::ContainsRegex("Answer|pagelab|seed")));
}

TEST(Exercises, InGiftHaveNoSpecialCharacterButThoseOfItsSyntax) {
  const Json exercises = json_of("exercise --seed 5")["exercises"];
  std::string gift = run_pagelab(words_of("exercise --seed 5 --gift")).out;
  for (std::size_t at = 0; (at = gift.find('\\', at)) != std::string::npos;) gift.replace(at, 2, "_");
  std::vector<std::string_view> questions = split(gift, "\n");
  std::erase(questions, "");
  auto question = questions.begin();
  for (const Json& exercise : exercises) {
    for (const Json& part : exercise["parts"]) {
      ASSERT_NE(question, questions.end());
      std::string syntax;
      std::ranges::copy_if(*question, std::back_inserter(syntax),
                           [](char c) { return std::string_view("~=#{}:").find(c) != std::string::npos; });
      EXPECT_THAT(syntax, testing::MatchesRegex("::::\\{(#:|=+)####\\}"));
      const std::string answer = part["answer"];
      EXPECT_THAT(std::string(*question++),
                  testing::AnyOf(HasSubstr("{#" + answer + ":"), HasSubstr("{=" + answer + " ")));
    }
  }
  EXPECT_EQ(question, questions.end());
}

/// Each `sh` block of the page is one command. A `text` block after it quotes lines that the command prints.
TEST(Docs, TheStudentsTenCommandsPrintWhatThePageShows) {
  const Scratch scratch;
  std::istringstream page(read_file(source_path("docs/classroom.md")));
  std::string fence;
  std::string command;
  std::string output;
  int commands = 0;
  int quoted = 0;
  for (std::string line; std::getline(page, line);) {
    if (line == "```" && fence == "```sh") {
      const Finished finished = typed_in_shell(std::exchange(command, ""), scratch);
      EXPECT_EQ(finished.status, 0) << finished.err;
      EXPECT_THAT(finished.err, testing::Not(testing::ContainsRegex("Warning|Note:")));
      output = finished.out;
      ++commands;
    }
    if (line.starts_with("```")) {
      fence = line;
    } else if (fence == "```sh") {
      command += line + "\n";
    } else if (fence == "```text" && line != "…") {
      EXPECT_THAT(output, HasSubstr(line));
      ++quoted;
    }
  }
  EXPECT_EQ(commands, 10);
  EXPECT_GT(quoted, 20);
}

}  // namespace
}  // namespace pagelab::test
