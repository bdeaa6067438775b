#include <gmock/gmock.h>

#include "tests/cli/traces/shell.h"

namespace pagelab::test {
namespace {

using testing::HasSubstr;

class Record : public testing::Test {
 protected:
  void SetUp() override {
    if (execute({"valgrind", "--version"}).status != 0) GTEST_SKIP() << "Valgrind is not installed";
  }

  std::string recorded_pages(const std::string& name) const {
    return run_pagelab({"convert", scratch_.path(name), "-o", "-", "--to", "pages"}).out;
  }

  Scratch scratch_;
};

TEST_F(Record, LeavesTheProgramItsArgumentsInputAndOutput) {
  const Finished done = run_pagelab(
      {"record", "-o", scratch_.path("a.pgt"), "--", "sh", "-c",
       "read line; printf '<%s>' \"$line\" \"$@\"; echo oh >&2; exit 3", "sh", "$HOME; *", "[a,b]", "", "--", "-o"},
      "typed\n");
  EXPECT_EQ(done.status, 0);
  EXPECT_EQ(done.out, "<typed><$HOME; *><[a,b]><><--><-o>");
  EXPECT_THAT(done.err, testing::AllOf(testing::StartsWith("oh\n"), HasSubstr("exited with status 3")));
  const auto references = std::ranges::count(recorded_pages("a.pgt"), '\n');
  EXPECT_GT(references, 10'000);
  EXPECT_LT(static_cast<std::ptrdiff_t>(read_file(scratch_.path("a.pgt")).size()), references);
}

TEST_F(Record, SkipsAndStopsAtExactCounts) {
  const Finished done = run_script(scratch_,
                                   "$pagelab record -o a.pgt --references 3000 -- yes >/dev/null && "
                                   "$pagelab record -o b.pgt --skip 1k --references 2k -- yes >/dev/null");
  EXPECT_EQ(done.status, 0);
  EXPECT_THAT(done.err, HasSubstr("was stopped at the limit"));
  EXPECT_EQ(std::ranges::count(recorded_pages("a.pgt"), '\n'), 3000);
  EXPECT_EQ(std::ranges::count(recorded_pages("b.pgt"), '\n'), 2000);
  EXPECT_TRUE(recorded_pages("a.pgt").ends_with(recorded_pages("b.pgt")));
}

TEST_F(Record, SkipsAndStopsACondensedTraceToo) {
  const Finished done = run_script(scratch_,
                                   "$pagelab record --detail pages --skip 50k --references 100001 -o a.pgt -- yes "
                                   ">/dev/null && $pagelab inspect a.pgt");
  EXPECT_THAT(done.out, HasSubstr("100,001 references"));
}

TEST_F(Record, DoesNotWaitForChildrenThatOutliveTheProgram) {
  const Finished done = run_script(scratch_,
                                   "mkfifo gate; timeout 60 $pagelab record -o a.pgt -- sh -c 'cat gate & exec true'; "
                                   "status=$?; echo alive >gate; exit $status");
  EXPECT_EQ(done.status, 0);
  EXPECT_THAT(done.err, HasSubstr("of 2 processes"));
}

/// The program and a child of it hold a pipe, which ends only when both have gone.
Finished after_signal(const Scratch& folder, const std::string& signal) {
  return run_script(folder,
                    "set -m; mkfifo alive; $pagelab record -o a.pgt -- sh -c 'sleep 500 & echo $$; wait' >alive & "
                    "exec 3<alive; read program <&3; kill " +
                        signal + "; wait $!; echo $?; timeout 60 cat <&3; echo $?; rm alive; ls -A");
}

TEST_F(Record, LeavesNoFileAndNoProcessAfterASignal) {
  EXPECT_EQ(after_signal(scratch_, "-INT $!").out, "130\n0\n");
  EXPECT_EQ(after_signal(scratch_, "-KILL $!").out, "137\n0\n");
  const Finished killed = after_signal(scratch_, "-KILL $program");
  EXPECT_EQ(killed.out, "1\n0\n");
  EXPECT_THAT(killed.err, HasSubstr("was killed"));
}

TEST_F(Record, LeavesNoFileAndNoProcessWhenTheDiskIsFull) {
  const Finished done =
      run_script(scratch_,
                 "ulimit -f 20; $pagelab record -o a.pgt -- sh -c 'sleep 500 & while :; do :; done' | "
                 "timeout 100 cat; echo ${PIPESTATUS[@]}; ls -A");
  EXPECT_EQ(done.out, "1 0\n");
  EXPECT_THAT(done.err, HasSubstr("cannot write a.pgt"));
}

TEST_F(Record, TimesTheProgramOnlyWhenAsked) {
  scratch_.write("in", "line\n");
  const std::string counted = " -- sh -c 'read word; echo $word >>runs' <in; cat runs; rm runs";
  EXPECT_EQ(run_script(scratch_, "$pagelab record --detail pages -o a.pgt" + counted).out, "line\n");
  EXPECT_EQ(run_script(scratch_, "$pagelab record --detail pages --time -o b.pgt" + counted).out, "line\nline\n");
  EXPECT_THAT(run_script(scratch_, "$pagelab inspect a.pgt").out, testing::Not(HasSubstr("timed at")));
  EXPECT_THAT(run_script(scratch_, "$pagelab inspect b.pgt").out, HasSubstr("timed at"));
  EXPECT_THAT(run_script(scratch_, "$pagelab record --time -o c.pgt -- mkdir once").err, HasSubstr("has no CPU time"));
}

TEST_F(Record, FallsBackOnLackeyAndIsNotMisledByFileNames) {
  const Finished done =
      run_script(scratch_, "PAGELAB_RECORDER=. $pagelab record -o a.pgt -- sh -c ': <\"$0\"' $'\\n S deadb000,1\\n'");
  EXPECT_THAT(done.err, HasSubstr("lackey made this trace"));
  const std::string pages = recorded_pages("a.pgt");
  EXPECT_GT(pages.size(), 10'000U);
  EXPECT_THAT(pages, testing::Not(HasSubstr("\n" + std::to_string(0xdeadb) + "\n")));
}

TEST_F(Record, RefusesWhatCannotWork) {
  scratch_.write("words", "b\na\n");
  for (const auto& [line, cause] : {std::pair{"$pagelab record -o a.pgt", "needs an output and a program"},
                                    {"$pagelab record -o a.pgt -- ./absent", "no program \"./absent\""},
                                    {"PATH=/nowhere $pagelab record -o a.pgt -- /bin/true", "apt install valgrind"},
                                    {"$pagelab record -o - -- true", "belongs to the program"},
                                    {"$pagelab record -o words -- sort words", "is an input"},
                                    {"$pagelab record -o a.pgt --references 0 -- true", "--references"},
                                    {"$pagelab record -o a.pgt --detail page -- true", "did you mean \"pages\""},
                                    {"$pagelab record -o a.pgt --time --skip 1 -- true", "the whole program"},
                                    {"$pagelab record -o a.pgt --time -- cat <<<typed", "can be read only once"},
                                    {"$pagelab record -o a.pgt --skip 1G -- true", "lower --skip"}}) {
    const Finished done = run_script(scratch_, line);
    EXPECT_EQ(done.status, 2) << line;
    EXPECT_THAT(done.err, HasSubstr(cause));
  }
  EXPECT_EQ(run_script(scratch_, "ls -A").out, "words\n");
}

}  // namespace
}  // namespace pagelab::test
