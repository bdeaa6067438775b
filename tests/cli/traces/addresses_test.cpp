// --addresses, and the warning that leads to it, in every command that reads a trace.
#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "tests/cli/traces/shell.h"

namespace pagelab::test {
namespace {

using testing::HasSubstr;

class AddressesFlag : public testing::Test {
 protected:
  /// At 256 bytes these are pages 4, 0, 4, 8, 0 and 4.
  AddressesFlag() { folder_.write("six.txt", "1030 77 1101 2055 90 1279\n"); }

  Finished call(const std::string& words) const { return run_script(folder_, "$pagelab " + words); }
  nlohmann::json result_of(const std::string& words) const {
    return nlohmann::json::parse(call(words + " --json").out);
  }

  Scratch folder_;
};

TEST_F(AddressesFlag, MakesThreePagesOfSixNumbers) {
  const std::string input = " six.txt --page-size 256 --addresses";
  EXPECT_EQ(result_of("replay --frames 8" + input)["pages"], 3);
  EXPECT_EQ(result_of("inspect" + input)["pages"], 3);
  EXPECT_EQ(result_of("run" + input)["system"]["faults"], 3);
  EXPECT_EQ(result_of("sweep --vary seed=1,2" + input)["rows"][1]["faults"], 3);
  EXPECT_EQ(result_of("thrash --processes 1 --set run.warmup=0 --frames 8" + input)["rows"][0]["faults"], 3);
  EXPECT_EQ(call("convert -o - --to pages" + input).out, "4\n0\n4\n8\n0\n4\n");
  folder_.write("case.toml", "[memory]\npage_size = 256\n[[process]]\ntrace = \"six.txt\"\naddresses = true\n");
  EXPECT_EQ(result_of("run case.toml")["system"]["faults"], 3);
}

TEST_F(AddressesFlag, IsNamedWhereAPageSizeMeetsBareNumbers) {
  for (const std::string command : {"replay", "inspect", "run", "sweep --vary seed=1,2", "thrash --processes 1"}) {
    const Finished warned = call(command + " six.txt --page-size 256 --json");
    EXPECT_THAT(warned.out, HasSubstr("add --addresses")) << command;
    EXPECT_THAT(warned.err, HasSubstr("add --addresses")) << command;
    EXPECT_THAT(call(command + " six.txt 2>&1").out, testing::Not(HasSubstr("--addresses"))) << command;
  }
  EXPECT_THAT(call("sweep six.txt --vary memory.page_size=256,4k").err, HasSubstr("add --addresses"));
  EXPECT_THAT(call("convert six.txt -o - --to pages --page-size 256").err, HasSubstr("add --addresses"));
  const std::string screen = call("replay six.txt --page-size 256 2>&1").out;
  EXPECT_THAT(screen, testing::EndsWith("add --addresses\n"));
  ASSERT_THAT(screen, HasSubstr("Warning:"));
  EXPECT_EQ(screen.find("Warning:"), screen.rfind("Warning:"));
}

TEST_F(AddressesFlag, TakesPagesOfAHundredInReplay) {
  const nlohmann::json result = result_of("replay six.txt --addresses --page-size 100 --policy lru --steps");
  EXPECT_EQ(result["pages"], 5);
  EXPECT_EQ(result["steps"][0]["steps"][5]["page"], "12");
  EXPECT_THAT(call("replay six.txt --page-size 0").err, HasSubstr("is not from 1 B to 1 GiB"));
}

TEST_F(AddressesFlag, RunAndReplaySayWhoOrdersTheProcesses) {
  folder_.write("two.csv", "pid,page\n1,5\n2,5\n");
  EXPECT_THAT(call("run two.csv").err, HasSubstr("`pagelab replay` keeps the file's order"));
  EXPECT_THAT(call("replay two.csv").out, HasSubstr("`pagelab run` schedules the processes itself"));
}

}  // namespace
}  // namespace pagelab::test
