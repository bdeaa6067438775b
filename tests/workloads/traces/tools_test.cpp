// The formats that tracing tools write: lackey, DynamoRIO, ChampSim and oracleGeneral.
#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "tests/support/errors.h"
#include "tests/workloads/traces/reading.h"

namespace pagelab::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

std::string instruction_marks(const std::string& text) {
  std::string marks;
  for (const Reference& reference : all_references(*trace_from_text(text)))
    marks += reference.starts_instruction ? 'x' : '.';
  return marks;
}

std::string packed(std::initializer_list<std::uint64_t> values, std::size_t width = 8) {
  std::string bytes;
  for (const std::uint64_t value : values) {
    for (std::size_t i = 0; i < width; ++i) bytes += static_cast<char>(value >> 8 * i);
  }
  return bytes;
}

TEST(Lackey, SplitsAccessesAtPagesAndModifiesIntoALoadAndAStore) {
  const std::string log = "I  00400ffe,3\n M 1fff000ffc,8\n L 00005000,16\n";
  EXPECT_EQ(spelled(log), "0x400i 0x401i 0x1fff000 0x1fff001 0x1fff000w 0x1fff001w 0x5");
  EXPECT_EQ(instruction_marks(log), "x......");
  EXPECT_EQ(spelled(log, "", 1 << 20), "0x4i 0x1fff0 0x1fff0w 0x0");
  EXPECT_EQ(spelled(" L 00000008,32\n", "", 16), "0x0 0x1 0x2");
  EXPECT_EQ(spelled(" L ffffffffffffffff,8\n"), "0xfffffffffffff");
}

TEST(Lackey, StartsAnInstructionAtEveryReferenceOnlyWithoutFetches) {
  EXPECT_EQ(instruction_marks(" L 00000ffe,4\n M 00002000,1\n"), "xxxx");
  EXPECT_EQ(instruction_marks(" S 00002000,1\nI  00400000,2\n L 00002000,1\n"), ".x.");
  const auto late = trace_from_text(repeated(" L 00002000,1\n", 10'000) + "I  00400000,2\n L 00002000,1\n");
  EXPECT_FALSE(all_references(*late).back().starts_instruction);
  EXPECT_THAT(late->warnings(), ElementsAre(HasSubstr("the first fetch comes late")));
}

TEST(Lackey, ReadsLooserSpellings) {
  for (const char* log :
       {"I 4001000\nS fff000000\n", "i  04001000,1\r\n s FFF000000,8", "I\t4001000,1\nS\tfff000000,8 \n"}) {
    EXPECT_THAT(described(log), testing::StartsWith("lackey"));
    EXPECT_EQ(spelled(log), "0x4001i 0xfff000w") << log;
  }
}

TEST(Lackey, SkipsAndCountsStrayLines) {
  const auto trace =
      trace_from_text("==7== Lackey, an example Valgrind tool\n==7== \nI  00400000,1\ntotal 12\n\nL 5\n" +
                      std::string(200'000, 'x') + "\nno newline S 00002000,8\n==7== \n==7== Exit code: 0\n");
  EXPECT_EQ(spelled(*trace), "0x400i 0x2w");
  EXPECT_EQ(spelled(*trace), "0x400i 0x2w");
  EXPECT_THAT(trace->warnings(), ElementsAre("skipped 4 stray lines; the first is line 4, \"total 12\""));
}

TEST(Lackey, DoesNotSkipAnotherFormatsLines) {
  EXPECT_EQ(spelled("I 40a000\nI 40a004\nW 50b000\n"), "0x40ai 0x40ai 0x50bw");
}

TEST(Lackey, NoticesThatALogIsCut) {
  const std::string start = "==7== Lackey, an example Valgrind tool\nI  00400000,1\n";
  for (const char* rest : {" L 0040", " L 00400000,", " L"})
    EXPECT_REFUSED(spelled(start + rest), "line 3: the log is cut short");
  const auto trace = trace_from_text(start);
  EXPECT_EQ(spelled(*trace), "0x400i");
  EXPECT_THAT(trace->warnings(), ElementsAre(HasSubstr("only the start of a run")));
}

RC_GTEST_PROP(Lackey, ReadsWhatValgrindPrints, (std::uint64_t bits)) {
  const std::uint64_t address = bits >> *rc::gen::inRange(1, 64);
  const auto size = *rc::gen::inRange<std::uint32_t>(1, 200);
  TraceFile trace("", fmt::format(" S {:08x},{}\n", address, size), "lackey");
  RC_ASSERT((trace.records()->next()[0] == Record{address, size, 0, Access::store, true}));
}

TEST(Lackey, TakesNoOtherCharacterForADigit) {
  for (int c = 0; c < 256; ++c) {
    const auto trace = trace_from_text(fmt::format("I  00400000,1\n L 0{}400000,1\n", static_cast<char>(c)), "lackey");
    if (c != 'x' && c != 'X') {
      EXPECT_EQ(all_references(*trace).size(), std::isxdigit(c) != 0 ? 2U : 1U) << c;
    }
  }
}

TEST(ChampSim, GivesTheFetchThenTheLoadsThenTheStores) {
  const std::string file =
      packed({0x1000, 0, 0x7000, 0x8000, 0x2000, 0, 0x3000, 0}) + packed({0x1004, 0x0101, 0, 0, 0, 0, 0, 0});
  EXPECT_EQ(spelled(file), "0x1i 0x2 0x3 0x7w 0x8w 0x1i");
  EXPECT_EQ(instruction_marks(file), "x....x");
  EXPECT_REFUSED(spelled(file + "\1"), "ChampSim record 3 is cut short");
  EXPECT_REFUSED(spelled(repeated(file, 10) + std::string(64, '\0')), "ChampSim record 21 is damaged");
}

TEST(ChampSim, ReadsCloudSuiteRecords) {
  const std::string first = packed({0x1000, 0, 0, 0x7000, 0, 0, 0x8000, 0x2000, 0, 0, 0x3000, 0xffff});
  const std::string second = packed({0x1004, 0x0101, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xffff});
  EXPECT_EQ(spelled(first), "0x1i 0x2 0x3 0x7w 0x8w");
  EXPECT_EQ(spelled(first + second), "0x1i 0x2 0x3 0x7w 0x8w 0x1i");
  EXPECT_REFUSED(spelled(repeated(first + second, 10) + "\1"), "record 21 is cut short");
}

TEST(Binary, AnArrayOfKeysIsNoKnownFormat) {
  for (const std::size_t width : {2, 4, 8}) {
    for (const bool is_big_endian : {false, true}) {
      std::string file;
      for (std::uint64_t i = 0; i < 192; ++i) {
        std::string key = packed({1 + i * i % 37}, width);
        if (is_big_endian) std::ranges::reverse(key);
        file += key;
      }
      EXPECT_REFUSED(spelled(file), "binary data in no known format") << width << is_big_endian;
    }
  }
}

TEST(DynamoRio, ReadsTheAccessesOfEveryVersionOfView) {
  const std::string text =
      "Output format:\n<--record#-> <--instr#->: <---tid---> <record details>\n------------\n"
      "   1   0:   77 <marker: page size 4096>\n"
      "   2   1:   77 ifetch       4 byte(s) @ 0x0000000000401ffe 48 8b 45 f8 mov -0x08(%rbp), %rax\n"
      "       1:   77                                             00 00\n"
      "   3   1:   77 read         8 byte(s) @ 0x0000000000007000 by PC 0x0000000000401ffe\n"
      "   4   1:   77 pref-r-L1-NT64 byte(s) @ 0x0000000000008000 by PC 0x0000000000401ffe\n"
      "   5   1:   W0.T78 write   16 byte(s) @ 0x0000000000009ff8 by PC 0x0000000000401ffe\n"
      "View tool results:\n   1 : total instructions\n";
  const auto trace = trace_from_text(text);
  EXPECT_EQ(spelled(*trace), "0x401i 0x402i 0x7 0x9w 0xaw");
  EXPECT_THAT(trace->warnings(), testing::IsEmpty());
  const auto old =
      trace_from_text("T77   0x0000000000401000  0f 05   syscall\nhello\nT77     read  8 byte(s) @ 0x7000\n");
  EXPECT_EQ(spelled(*old), "0x401i 0x7");
  EXPECT_THAT(old->warnings(), ElementsAre("skipped 1 stray line: line 2, \"hello\""));
  EXPECT_REFUSED(spelled(text + "   6   1:   77 read 8 byte(s) @ 0x00000"), "line 12: the text is cut short");
}

TEST(OracleGeneral, GivesOnePageForEachRequest) {
  const auto request = [](std::uint64_t id, std::uint64_t next) {
    return packed({9}, 4) + packed({id}) + packed({8192}, 4) + packed({next});
  };
  const std::string file = request(42, 3) + request(UINT64_MAX, INT64_MAX) + request(42, UINT64_MAX);
  EXPECT_EQ(spelled(file), "42 18446744073709551615 42");
  EXPECT_REFUSED(spelled(file.substr(0, 60)), "oracleGeneral record 3 is cut short");
  EXPECT_REFUSED(spelled(std::string(4800, '\0')), "binary data in no known format");
}

}  // namespace
}  // namespace pagelab::test
