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

TEST_F(Record, ExplainsForkAndExecAndDoesNotWaitForChildren) {
  const Finished done = run_script(scratch_,
                                   "mkfifo gate; timeout 60 $pagelab record -o a.pgt -- sh -c 'cat gate & exec true'; "
                                   "status=$?; echo >gate; exit $status");
  EXPECT_EQ(done.status, 0);
  EXPECT_THAT(done.err, testing::AllOf(HasSubstr("forked 1 child process;"), HasSubstr("replaced itself")));
}

TEST_F(Record, TakesTheProgramAlongWhenItIsInterrupted) {
  // The pipe ends only when its writer, the program, has gone.
  const Finished done =
      run_script(scratch_,
                 "set -m; mkfifo alive; $pagelab record -o a.pgt -- sh -c 'echo; while :; do :; done' >alive & "
                 "exec 3<alive; read <&3; kill -INT $!; wait $!; echo $?; timeout 60 cat <&3; echo $?; ls -A");
  EXPECT_EQ(done.out, "130\n0\nalive\n");
}

TEST_F(Record, RefusesWhatCannotWork) {
  scratch_.write("words", "b\na\n");
  for (const auto& [line, cause] : {std::pair{"$pagelab record -o a.pgt", "needs an output and a program"},
                                    {"$pagelab record -o a.pgt -- ./absent", "no program \"./absent\""},
                                    {"PATH=/nowhere $pagelab record -o a.pgt -- /bin/true", "apt install valgrind"},
                                    {"$pagelab record -o - -- true", "belongs to the program"},
                                    {"$pagelab record -o words -- sort words", "is an input"},
                                    {"$pagelab record -o a.pgt --references 0 -- true", "--references"},
                                    {"$pagelab record -o a.pgt --skip 1G -- true", "lower --skip"}}) {
    const Finished done = run_script(scratch_, line);
    EXPECT_EQ(done.status, 2) << line;
    EXPECT_THAT(done.err, HasSubstr(cause));
  }
  EXPECT_EQ(run_script(scratch_, "ls -A").out, "words\n");
}

}  // namespace
}  // namespace pagelab::test
