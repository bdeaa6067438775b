// The manual page and bash completion that the build makes, read with groff and with bash.
#include <gmock/gmock.h>

#include <filesystem>

#include "base/names.h"
#include "cli/commands/command.h"
#include "tests/support/files.h"
#include "tests/support/program.h"

namespace pagelab::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::UnorderedElementsAre;

std::string built_file(const std::string& name) {
  return std::filesystem::path(program()).parent_path() / "share" / name;
}

/// What bash offers at the end of `line`, in a folder that holds one file, "sorted list.txt".
std::vector<std::string> offers_after(const std::string& line) {
  const Scratch folder;
  folder.write("sorted list.txt", "");
  const Finished bash = execute({"bash", "-c",
                                 R"(source "$1" && cd "$2" && COMP_LINE=$3 COMP_POINT=${#3} &&
                                    read -r _ _ handler _ < <(complete -p pagelab) &&
                                    "$handler" pagelab "${3##*[ =:]}" && printf '%s\n' "${COMPREPLY[@]}")",
                                 "bash", built_file("bash-completion/completions/pagelab"), folder.path(), line});
  EXPECT_EQ(bash.status, 0);
  EXPECT_EQ(bash.err, "");
  std::vector<std::string> offers;
  for (const std::string_view offer : split(bash.out, "\n")) {
    if (!offer.empty()) offers.emplace_back(offer);
  }
  return offers;
}

TEST(ManualPage, ShowsEveryCommandWithItsOptionsAndExamplesAsTheyAreTyped) {
  if (execute({"sh", "-c", "command -v groff"}).status != 0) GTEST_SKIP() << "groff is not on PATH";
  const Finished page =
      execute({"groff", "-man", "-ww", "-Tutf8", "-P-cbou", "-rLL=400n", built_file("man/man1/pagelab.1")});
  ASSERT_EQ(page.status, 0);
  EXPECT_EQ(page.err, "");
  for (const cli::Command& command : cli::commands()) {
    const std::size_t start = page.out.find("\n   pagelab " + command.name + "\n");
    ASSERT_NE(start, std::string::npos) << command.name;
    const std::string part = page.out.substr(start, page.out.find("\n   pagelab ", start + 1) - start);
    EXPECT_THAT(part, HasSubstr(command.summary));
    for (const std::string& example : command.examples) EXPECT_THAT(part, HasSubstr(example));
    for (cli::Parameter parameter : command.parameters) {
      std::erase(parameter.help, '`');
      EXPECT_THAT(part, HasSubstr(parameter.help));
      EXPECT_THAT(part, HasSubstr(std::string(split(parameter.name, ",").back())));
    }
  }
}

TEST(Completion, OffersEveryCommandAndItsOptions) {
  const std::vector<std::string> names = offers_after("pagelab ");
  EXPECT_EQ(names.size(), cli::commands().size());
  for (const cli::Command& command : cli::commands()) {
    EXPECT_THAT(names, Contains(command.name));
    std::vector<std::string> options{"--help"};
    for (const cli::Parameter& parameter : command.parameters) {
      if (!parameter.name.starts_with('-') || parameter.name == cli::kProgramParameter) continue;
      for (const std::string_view name : split(parameter.name, ",")) options.emplace_back(name);
    }
    EXPECT_THAT(offers_after("pagelab " + command.name + " -"), testing::UnorderedElementsAreArray(options));
  }
  EXPECT_THAT(offers_after("pagelab --v"), ElementsAre("--version"));
  EXPECT_THAT(offers_after("pagelab nonsense -"), IsEmpty());
}

TEST(Completion, OffersTheNamesThatAnOptionTakes) {
  EXPECT_THAT(offers_after("pagelab run --policy mg"), ElementsAre("mglru"));
  EXPECT_THAT(offers_after("pagelab run --preset=lap"), ElementsAre("laptop-nvme"));
  EXPECT_THAT(offers_after("pagelab replay --policy fifo,op"), ElementsAre("fifo,opt"));
  EXPECT_THAT(offers_after("pagelab sweep --vary memory.fr"), ElementsAre("memory.frames="));
  EXPECT_THAT(offers_after("pagelab list pol"), ElementsAre("policies"));
  EXPECT_THAT(offers_after("pagelab run --set memory.frames="), IsEmpty());
  EXPECT_THAT(offers_after("pagelab run --frames "), IsEmpty());
}

TEST(Completion, OffersFilesAndProgramsWhereTheyFit) {
  EXPECT_THAT(offers_after("pagelab run --check sor"), UnorderedElementsAre("sort", "sorted list.txt"));
  EXPECT_THAT(offers_after("pagelab convert -o sor"), ElementsAre("sorted list.txt"));
  EXPECT_THAT(offers_after("pagelab fit -- mkdi"), Contains("mkdir"));
  EXPECT_THAT(offers_after("pagelab fit -- sort --pre"), IsEmpty());
}

}  // namespace
}  // namespace pagelab::test
