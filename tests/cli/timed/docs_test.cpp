#include <fmt/format.h>

#include <fstream>

#include "tests/cli/timed/commands.h"

namespace pagelab::test {

TEST(Docs, TheKeysPageIsWhatTheProgramLists) {
  std::string page =
      "# Keys\n\nEvery key of a [scenario](scenarios.md), as `pagelab list keys` gives it. The defaults are the "
      "`textbook` "
      "machine.\n\n| Key | Default | Meaning | Values |\n|---|---|---|---|\n";
  const Json keys = json_of("list keys");
  for (const Json& key : keys["rows"]) {
    const auto cell = [&](const char* name) { return key[name].get<std::string>(); };
    page += fmt::format("| `{}` | {} | {} | {} |\n", cell("name"), cell("default"), cell("summary"), cell("values"));
  }
  if (std::getenv("PAGELAB_UPDATE_DOCS") != nullptr) std::ofstream(source_path("docs/keys.md")) << page;
  EXPECT_EQ(read_file(source_path("docs/keys.md")), page);
}

TEST(Docs, EveryFieldOfARunIsExplained) {
  const std::string page = read_file(source_path("docs/results.md"));
  const Json result = json_of("run --set run.references=9 --set os.allocation=equal");
  for (const Json& part : {result["system"], result["processes"][0]}) {
    for (const auto& field : part.items())
      EXPECT_NE(page.find("`" + field.key() + "`"), std::string::npos) << field.key();
  }
}

TEST(Docs, TheExampleScenarioRuns) {
  const std::string page = read_file(source_path("docs/scenarios.md"));
  const std::size_t start = page.find("version = 1");
  const Scratch scratch;
  const std::string scenario = scratch.write("s.toml", page.substr(start, page.find("```", start) - start));
  EXPECT_EQ(json_of("run " + scenario + " --set run.references=1000")["processes"].size(), 4U);
}

}  // namespace pagelab::test
