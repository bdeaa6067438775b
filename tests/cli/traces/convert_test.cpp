#include <gmock/gmock.h>

#include "tests/cli/traces/shell.h"

namespace pagelab::test {
namespace {

using testing::HasSubstr;

constexpr const char* kSmallLog = "I  00400ffe,3\nhello\n M 00002000,8\n";
constexpr const char* kSmallTable = "op,address,size\nI,0x400ffe,3\nR,0x2000,8\nW,0x2000,8\n";

TEST(Convert, WritesPgtByTheNameAndTextOtherwise) {
  const Scratch scratch;
  const Finished packed = run_pagelab({"convert", "-", "-o", scratch.path("a.pgt")}, kSmallLog);
  EXPECT_EQ(packed.status, 0);
  EXPECT_THAT(packed.err,
              testing::AllOf(HasSubstr("as lackey"), HasSubstr("skipped 1 stray line"), HasSubstr("4 references")));
  EXPECT_THAT(read_file(scratch.path("a.pgt")), testing::StartsWith("\x89PGT"));
  EXPECT_EQ(run_pagelab({"convert", scratch.path("a.pgt"), "-o", scratch.path("a.txt")}).status, 0);
  EXPECT_EQ(read_file(scratch.path("a.txt")), kSmallTable);
}

TEST(Convert, CountsTheReferencesThatItsOutputStandsFor) {
  const std::string condensed = "1 R 0x1000 references=7\n1 W 0x2000 references=5\n";
  EXPECT_THAT(run_pagelab({"convert", "-", "-o", "-", "--to", "events"}, condensed).err, HasSubstr(": 12 references"));
  EXPECT_THAT(run_pagelab({"convert", "-", "-o", "-", "--to", "csv"}, condensed).err, HasSubstr(": 2 references"));
}

TEST(Convert, WorksBetweenPipes) {
  const Scratch scratch;
  scratch.write("log", kSmallLog);
  EXPECT_EQ(run_script(scratch, "gzip <log | $pagelab convert - -o - --to pgt | $pagelab convert - -o /dev/stdout").out,
            kSmallTable);
}

TEST(Convert, WritesPageNumbersAtAPageSize) {
  EXPECT_EQ(run_pagelab({"convert", "-", "-o", "-", "--to", "pages"}, kSmallLog).out, "1024\n1025\n2\n2\n");
  EXPECT_EQ(run_pagelab({"convert", "-", "-o", "-", "--to", "pages", "--page-size", "8k"}, kSmallLog).out,
            "512\n1\n1\n");
  EXPECT_EQ(run_pagelab({"convert", "-", "-o", "-", "--to", "pages", "--format", "pages:radix=16"}, "10").out, "16\n");
}

TEST(Convert, PrefersAFileToAShippedTraceOfItsName) {
  const Scratch scratch;
  EXPECT_THAT(run_script(scratch, "$pagelab convert sort -o - | head -1").err, HasSubstr("recorded from sort"));
  scratch.write("sort", "5");
  EXPECT_EQ(run_script(scratch, "$pagelab convert sort -o -").out, "op,page\nR,5\n");
}

TEST(Convert, RefusesBadUsage) {
  const Scratch scratch;
  scratch.write("in", "1 2");
  scratch.write("two", "page,pid\n1,1\n");
  for (const auto& [words, cause] : {std::pair{"in", "needs a trace and an output"},
                                     {"in -o out --to text", "pgt, csv, pages"},
                                     {"in -o out.gz", "does not write .gz"},
                                     {"in -o out --page-size 8k", "is for --to pages"},
                                     {"in -o out --to pages --page-size 8k", "no effect"},
                                     {"two -o out --to pages", "processes"},
                                     {"in -o ./in", "is an input"},
                                     {"- -o in <in", "is an input"},
                                     {"in -o nowhere/out", "folder does not exist"}}) {
    const Finished done = run_script(scratch, std::string("$pagelab convert ") + words);
    EXPECT_EQ(done.status, 2) << words;
    EXPECT_THAT(done.err, HasSubstr(cause));
  }
  EXPECT_EQ(run_script(scratch, "ls -A; cat in").out, "in\ntwo\n1 2");
}

TEST(Convert, LeavesTheOldFileWhenItFails) {
  const Scratch scratch;
  scratch.write("out", "old");
  EXPECT_EQ(run_script(scratch, "(seq 100000; echo '?') | $pagelab convert - -o out").status, 2);
  const Finished full = run_script(scratch, "ulimit -f 100; $pagelab convert sort -o out");
  EXPECT_EQ(full.status, 1);
  EXPECT_THAT(full.err, HasSubstr("cannot write out"));
  EXPECT_EQ(run_script(scratch, "$pagelab convert sort -o /dev/full").status, 1);
  EXPECT_EQ(run_script(scratch, "ls -A; cat out").out, "out\nold");
}

TEST(Convert, LeavesNothingWhenItIsInterrupted) {
  const Scratch scratch;
  // More than a pipe holds has gone in before the signal, so the program is at work by then.
  const std::string script =
      "set -m; mkfifo in; $pagelab convert in -o out & exec 3>in; seq 200000 >&3; kill -SIGNAL $!; "
      "wait $!; echo $?; rm in; ls -A";
  for (const auto& [signal, status] : {std::pair{"INT", "130\n"}, {"TERM", "143\n"}}) {
    EXPECT_EQ(run_script(scratch, std::string(script).replace(script.find("SIGNAL"), 6, signal)).out, status);
  }
}

#ifndef __SANITIZE_ADDRESS__  // ASan reserves terabytes, and holds on to freed memory
TEST(Convert, TakesTheSameMemoryForATraceTenTimesAsLong) {
  const Scratch scratch;
  const auto peak_kib = [&](const std::string& lines) {
    return std::stod(run_script(scratch, "mkfifo in; $pagelab convert in -o out.pgt & exec 3>in; seq " + lines +
                                             " >&3; awk '/VmHWM/ {print $2}' /proc/$!/status; exec 3>&-; wait; rm in")
                         .out);
  };
  EXPECT_LT(peak_kib("3000000"), 1.1 * peak_kib("300000"));
}

TEST(Convert, RefusesEndlessInputAtOnceInLittleMemory) {
  const Scratch scratch;
  for (const char* source : {"cat /dev/zero", "tr '\\0' 7 </dev/zero", "tr '\\0' x </dev/zero | gzip -1", "yes '?'"}) {
    const Finished done =
        run_script(scratch, std::string(source) + " | (ulimit -v 200000; timeout 20 $pagelab convert - -o out)");
    EXPECT_EQ(done.status, 2) << source;
    EXPECT_THAT(done.err, HasSubstr("pagelab: standard input: "));
  }
}
#endif

}  // namespace
}  // namespace pagelab::test
