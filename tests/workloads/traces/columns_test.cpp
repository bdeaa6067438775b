#include "tests/support/errors.h"
#include "tests/workloads/traces/reading.h"

namespace pagelab::test {
namespace {

using testing::HasSubstr;

TEST(Addresses, ReadInEitherOrderAndAnySpelling) {
  for (const char* text :
       {"0041f7a0 R\n13f5e2c0 W\n", "R 0041F7A0\nW 13F5E2C0", "l 0x41f7a0\ns 0X13f5e2c0", "read,41f7a0\nWRITE,13f5e2c0",
        "\"0041f7a0\";\"r\"\r\n\"13f5e2c0\";\"w\"\r\n", "My trace\n\n0041f7a0\tR # first\n*\n13f5e2c0\tW",
        "R 4323232\nW 334881472", "addr op\n0041f7a0 R\n13f5e2c0 W\n"}) {
    EXPECT_EQ(spelled(text), "0x41f 0x13f5ew") << text;
  }
  EXPECT_EQ(spelled("I 0x1000\nM 0x2000"), "0x1i 0x2 0x2w");
}

TEST(Addresses, TakeTheReadingThatTheEvidenceSupports) {
  EXPECT_EQ(spelled("1 R\n2 W\n70000 R\n"), "1 2w 70000");
  EXPECT_EQ(spelled("a R\nb W\na R\n"), "a bw a");
  EXPECT_EQ(spelled("00010000 R\n00020000 W\n"), "0x10 0x20w");
  EXPECT_THAT(described("00010000 R\n00020000 W\n"), HasSubstr("radix=10"));
  EXPECT_EQ(spelled("00010000 R\n00020000 W\n", "addresses:radix=10"), "0x2 0x4w");
  EXPECT_THAT(described("W 3212859348\n"),
              HasSubstr("decimal addresses (else --format addresses:unit=pages or :radix=16)"));
  EXPECT_EQ(spelled("W 3212859348\n", "addresses:unit=pages"), "3212859348w");
}

TEST(Addresses, JudgeAThirdColumn) {
  const std::string counts = "l 0x1fff 1\nl 0x2000 6\ns 0x3000 0\nl 0x1000 2\n";
  EXPECT_EQ(spelled(counts), "0x1 0x2 0x3w 0x1");
  EXPECT_THAT(described(counts), HasSubstr("column 3 is ignored (else --format addresses:third=process"));
  EXPECT_EQ(spelled(counts, "addresses:third=process"), "0x1@1 0x2@6 0x3w@0 0x1@2");

  const auto turns = trace_from_text(repeated("l 0x1000 71\n", 10) + repeated("l 0x1000 35\n", 10));
  EXPECT_THAT(turns->description(), HasSubstr("column 3 is the process"));
  EXPECT_EQ(all_references(*turns).back().space, Space{1});
  EXPECT_EQ(turns->process_id(Space{1}), "35");

  EXPECT_EQ(spelled("R 0x1ffe 4\nW 0x3000 8\n"), "0x1 0x2 0x3w");
  EXPECT_EQ(spelled("R 0x1ffe 4\nW 0x3000 8\n", "addresses:third=ignore"), "0x1 0x3w");
  EXPECT_EQ(spelled("5 R 0x1000\n9 W 0x1000\n5 R 0x2000\n9 R 0x3000"), "0x1@5 0x1w@9 0x2@5 0x3@9");
  EXPECT_EQ(spelled("P1 R 0x1000\nP2 W 0x1000\n"), "0x1@P1 0x1w@P2");
  EXPECT_EQ(spelled("op where pid\nR 0x1000 4\nW 0x1000 8\n"), "0x1@4 0x1w@8");
  EXPECT_REFUSED(spelled("1001 R 5000\n1002 W 7000\n"), "two columns could each be the address");
}

TEST(Addresses, RefuseABadLineWithItsNumber) {
  const std::string good = repeated("0041f7a0 R\n", 700);
  EXPECT_REFUSED(spelled(good + "0041g7a0 R\n"), "line 701: \"0041g7a0\" is not a hexadecimal address");
  EXPECT_REFUSED(spelled("0041g7a0 R\n" + good), "line 1: \"0041g7a0\"");
  EXPECT_REFUSED(spelled(good + "0041f7a0 Q\n"), "line 701: \"Q\" is not an operation");
  EXPECT_REFUSED(spelled(good + "0041"), "line 701: \"0041\" has too few fields");
  EXPECT_REFUSED(spelled(good + "0041f7a0 R 1\n"), "too many fields");
  EXPECT_REFUSED(spelled(good + repeated("0 ", 40'000)), "line 701");
  EXPECT_REFUSED(spelled("l 0x10 5\nl 0x10 3\nl 0x10 five\n"), "line 3: \"five\" is not a number");
  EXPECT_REFUSED(spelled("R 0x10 16777217\n", "addresses:third=size"), "up to 16 MiB");
}

TEST(Addresses, HaveALimitOnProcesses) {
  std::string text;
  for (int id = 0; id <= 10'000; ++id) text += fmt::format("l 0x10 {}\n", id);
  EXPECT_REFUSED(spelled(text, "addresses:third=process"), "line 10001: there are more than 10,000 process ids");
}

TEST(Pin, ReadsDataAccessesWithOrWithoutSizes) {
  EXPECT_EQ(spelled("0x4005b6: W 0x7fff\n0x4005b9: R 0x9000\n#eof\n"), "0x7w 0x9");
  EXPECT_EQ(spelled("#\n# Pin\n0x4005b6: W 0x7fff  8 \n0x4005b9: R 0x9000 4 0x2a\n"), "0x7w 0x8w 0x9");
  EXPECT_REFUSED(spelled("0x1: W 0x7fff 8\n0x2: R 0x9000 4\n0x3: R 0x90"), "line 3");
}

TEST(Dinero, ReadsLabelsAndPassesOverThoseThatAreNotReferences) {
  EXPECT_EQ(spelled("2 408ed4\n0 10019d94\n3 5000\n4 0\n1 10019d88 note"), "0x408i 0x10019 0x5 0x10019w");
  EXPECT_EQ(spelled("0 10\n1 20\n", "dinero", 16), "0x1 0x2w");
  EXPECT_REFUSED(spelled("2 408ed4\n0 10019d94\n7 408ed8\n"), "line 3: \"7\" is not an operation");
}

TEST(Dinero, ReadsTheExtendedFormatWithHexadecimalSizes) {
  EXPECT_EQ(spelled("i 40a1b0 4\nr 1cfe8 20\nm 5d000 a\nc 0 0\nw 1cff0 10 note\n"), "0x40ai 0x1c 0x1d 0x5d 0x1cw");
  EXPECT_EQ(spelled("r 1cfe8 20\nw 2a000 4\n"), "0x1c 0x1d 0x2aw");
  EXPECT_EQ(spelled("R 1000 1001\n", "dinero"), "0x1 0x2");
  // Sizes that are round in decimal are decimal.
  EXPECT_EQ(spelled("r 1cfe8 16\nw 2afe0 32\n"), "0x1c 0x2aw");
}

TEST(Ramulator, ReadsAReadAndThenAnyWriteBack) {
  EXPECT_EQ(spelled("3 8192\n0 12288 4096\n17 8256\n"), "0x2 0x3 0x1w 0x2");
  EXPECT_EQ(spelled("3 8192 R\n0 0x3000 W\n", "ramulator"), "0x2 0x3w");
  EXPECT_THAT(trace_from_text("3 8192\n0 12288\n17 8256\n")->warnings(),
              testing::ElementsAre(HasSubstr("csv:process=1:address=2")));
  EXPECT_REFUSED(spelled("3 8192\n4\n", "ramulator"), "line 2: \"4\" is not a count and one or two addresses");
}

TEST(Csv, FindsColumnsByTheirNames) {
  for (const char* text :
       {"time,PID,Op,Page\n1,a,R,5\n2,b,W,5\n", "page;process;rw\n5;a;read\n5;b;write\n",
        "Run 3\n\n\"Page number\"\t\"note\"\t\"is_write\"\t\"pid\"\n5\t\"x\ty\"\t0\ta\n\t\t\t\n5\t\t1\tb",
        "# pid,op,lbn\na,28,5\nb,2a,5\n", "vpn op pid\n5 0 a\n5 1 b\n", "page,op,pid,\n5,R,a,\n5,W,b\n"}) {
    EXPECT_EQ(spelled(text), "5@a 5w@b") << text;
  }
  EXPECT_EQ(spelled("address,size\n0xffe,4\n"), "0x0 0x1");
  EXPECT_EQ(spelled("key,op,time,size\nuser:7,W,1,2\n"), "user:7w");
  EXPECT_EQ(spelled("page,size\n4095,4\n"), "4095");
  EXPECT_EQ(spelled("time,key\n1,aB/1\n2,Ab/1\n"), "aB/1 Ab/1");
  EXPECT_THAT(described("op,lbn\n28,5\n"), HasSubstr("column \"op\" as 28 (load) or 2a (store)"));
}

TEST(Csv, TakesChosenColumns) {
  EXPECT_EQ(spelled("7,W,8190,4\n9,R,0,1\n", "csv:address=3:op=2:process=1:size=4"), "0x1w@7 0x2w@7 0x0@9");
  EXPECT_EQ(spelled("when,what,who\n1,5,x\n", "csv:page=what:process=who"), "5@x");
  EXPECT_EQ(spelled("page,op,pid\n5,W,1\n", "csv:op=none:process=none"), "5");
  EXPECT_EQ(spelled("address,size\n0xffe,4\n", "csv:size=none"), "0x0");
}

TEST(Csv, RefusesWhatItCannotPlace) {
  EXPECT_REFUSED(spelled("when,what\n1,5\n", "csv:page=wat"), "did you mean \"what\"");
  EXPECT_REFUSED(spelled("1,5\n", "csv:page=3"), "there is no column 3");
  EXPECT_REFUSED(spelled("1,5\n", "csv"), "csv:page=2");
  EXPECT_REFUSED(spelled("1,5\n", "csv:page=1:address=2"), "keep one");
  EXPECT_REFUSED(spelled("page,type\n5,heap\n"), "csv:op=none");
  EXPECT_REFUSED(spelled("op,size,pid\nR,4,0\nW,8,0\n"), "looks like a table");
  EXPECT_REFUSED(spelled("op,page\nR,5\nR,\n"), "line 3: the page number is missing");
  EXPECT_REFUSED(spelled("op,page\nR,5\nR,1,234\n"), "line 3: \"R,1,234\" has too many fields");
  EXPECT_REFUSED(spelled("page,op,time\n5,R,1\n5,R"), "line 3");
}

}  // namespace
}  // namespace pagelab::test
