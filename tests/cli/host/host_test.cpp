#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>
#include <csignal>

#include "cli/host/output_file.h"
#include "cli/host/progress.h"
#include "tests/support/errors.h"
#include "tests/support/files.h"

namespace pagelab::cli {
namespace {

namespace fs = std::filesystem;

std::ptrdiff_t files_in(const test::Scratch& scratch) {
  return std::distance(fs::directory_iterator(scratch.path()), {});
}

TEST(OutputFile, AppearsOnlyWhenCommitted) {
  const test::Scratch scratch;
  OutputFile(scratch.path("dropped")).write(std::string(1 << 20, 'x'));
  EXPECT_EQ(files_in(scratch), 0);
  OutputFile output(scratch.write("kept", "old"));
  output.write("new");
  EXPECT_EQ(test::read_file(output.path()), "old");
  output.commit();
  EXPECT_EQ(test::read_file(output.path()), "new");
  EXPECT_EQ(files_in(scratch), 1);
}

TEST(OutputFile, KeepsALinkAndThePermissionsOfWhatItReplaces) {
  const test::Scratch scratch;
  fs::permissions(scratch.write("private", "old"), fs::perms::owner_read | fs::perms::owner_write);
  fs::create_symlink("private", scratch.path("link"));
  OutputFile output(scratch.path("link"));
  output.write("new");
  output.commit();
  EXPECT_TRUE(fs::is_symlink(scratch.path("link")));
  EXPECT_EQ(test::read_file(scratch.path("private")), "new");
  EXPECT_EQ(fs::status(scratch.path("private")).permissions(), fs::perms::owner_read | fs::perms::owner_write);
}

TEST(OutputFile, RefusesABadPathAtOnce) {
  const test::Scratch scratch;
  fs::create_hard_link(scratch.write("input", "1"), scratch.path("alias"));
  fs::create_symlink("loop", scratch.path("loop"));
  EXPECT_REFUSED(OutputFile(scratch.path("alias"), {scratch.path("input")}), "is an input");
  EXPECT_REFUSED(OutputFile{scratch.path("no/file")}, "its folder does not exist");
  EXPECT_REFUSED(OutputFile{scratch.path()}, "Is a directory");
  EXPECT_REFUSED(OutputFile{scratch.path("loop")}, "cannot write");
  EXPECT_REFUSED(OutputFile{""}, "empty");
}

TEST(Interrupts, RemoveOnlyTheTemporaryFilesOfTheirOwnProcess) {
  const test::Scratch scratch;
  const TemporaryName parents(scratch.write("parent", ""));
  const pid_t child = fork();
  if (child == 0) {
    std::signal(SIGINT, SIG_DFL);
    handle_interrupts();
    const TemporaryName own(scratch.write("child", ""));
    raise(SIGINT);
    _exit(0);
  }
  int status = 0;
  waitpid(child, &status, 0);
  EXPECT_EQ(WEXITSTATUS(status), 130);
  EXPECT_TRUE(fs::exists(parents.path()));
  EXPECT_EQ(files_in(scratch), 1);
}

/// Reports progress with standard error at `descriptor`, before its moment has passed and after.
void report_progress_to(int descriptor) {
  const int saved = dup(STDERR_FILENO);
  dup2(descriptor, STDERR_FILENO);
  Progress("Starting", std::chrono::hours(1)).update(0.25, "too soon");
  Progress("Working", {}).update(0.5, "half\x1b");
  dup2(saved, STDERR_FILENO);
  close(saved);
  close(descriptor);
}

TEST(Progress, ShowsOnATerminalAfterAMomentAndIsErased) {
  setenv("TERM", "xterm", 1);
  const int terminal = posix_openpt(O_RDWR | O_NOCTTY);
  if (terminal < 0 || unlockpt(terminal) != 0) GTEST_SKIP() << "there are no pseudo-terminals";
  report_progress_to(open(ptsname(terminal), O_WRONLY | O_NOCTTY));
  std::string shown;
  for (char c = 0; read(terminal, &c, 1) == 1;) shown += c;
  close(terminal);
  EXPECT_THAT(shown, testing::StartsWith("\rWorking [##########..........] 50 %, "));
  EXPECT_THAT(shown, testing::EndsWith(" s left  half\\x1b\x1b[K\r\x1b[K"));
}

TEST(Progress, StaysOutOfFiles) {
  const test::Scratch scratch;
  report_progress_to(open(scratch.write("log", "").c_str(), O_WRONLY));
  EXPECT_EQ(test::read_file(scratch.path("log")), "");
}

}  // namespace
}  // namespace pagelab::cli
