#include "cli/host/output_file.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>
#include <cstring>
#include <filesystem>
#include <random>

#include "base/names.h"

namespace pagelab::cli {
namespace {

constexpr std::size_t kOutputBuffer = 1 << 16;
constexpr int kMostLinks = 40;

void refuse_inputs(const std::string& path, const struct stat& output, const std::vector<std::string>& inputs) {
  for (const std::string& name : inputs) {
    struct stat input {};
    if ((name == "-" ? fstat(STDIN_FILENO, &input) : stat(name.c_str(), &input)) != 0) continue;
    if (S_ISREG(input.st_mode) && input.st_dev == output.st_dev && input.st_ino == output.st_ino) {
      throw InputError(fmt::format("{} is an input of this command; give the output another name", printable(path)));
    }
  }
}

/// Where the links at `path` lead, whether or not a file is there. It stops at a link to an open descriptor.
std::filesystem::path through_links(std::filesystem::path path) {
  std::error_code error;
  for (int hop = 0; hop < kMostLinks; ++hop) {
    const std::filesystem::path folder = canonical(absolute(path, error).parent_path(), error);
    if (error) break;
    path = folder / path.filename();
    if (folder == fmt::format("/proc/{}/fd", getpid()) || !is_symlink(path, error)) break;
    path = folder / read_symlink(path, error);
  }
  return path;
}

/// The descriptor of this process that `target` stands for, as /dev/stdout does for 1; or -1.
int own_descriptor(const std::filesystem::path& target) {
  std::error_code error;
  const bool is_own = target.parent_path() == fmt::format("/proc/{}/fd", getpid()) && is_symlink(target, error);
  return is_own ? std::stoi(target.filename()) : -1;
}

}  // namespace

OutputFile::OutputFile(std::string path, const std::vector<std::string>& inputs) : path_(std::move(path)) {
  if (path_.empty()) throw InputError("the name of the output file is empty; give one");
  const std::filesystem::path target = through_links(path_);
  const int own = path_ == "-" ? STDOUT_FILENO : own_descriptor(target);
  struct stat old {};
  const bool exists = (own >= 0 ? fstat(own, &old) : stat(path_.c_str(), &old)) == 0;
  const bool is_new = !exists && errno == ENOENT;
  if (exists) refuse_inputs(path_, old, inputs);
  if (own >= 0) {
    descriptor_ = fcntl(own, F_DUPFD_CLOEXEC, 0);
  } else if (exists && !S_ISREG(old.st_mode)) {
    descriptor_ = open(path_.c_str(), O_WRONLY | O_CLOEXEC);
  } else if (is_new || (exists && access(path_.c_str(), W_OK) == 0)) {
    target_ = target;
    open_beside_target();
    if (exists && descriptor_ >= 0) fchmod(descriptor_, old.st_mode & 0777);
  }
  if (descriptor_ < 0) {
    const char* cause = errno == ENOENT ? "its folder does not exist" : std::strerror(errno);
    throw InputError(fmt::format("cannot write {}: {}; choose another path", printable(path_), cause));
  }
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) close(descriptor_);
}

/// A file with no name vanishes even when the program is killed outright, but not every file system has them.
void OutputFile::open_beside_target() {
  const std::filesystem::path folder = std::filesystem::path(target_).parent_path();
  temporary_.emplace(folder / fmt::format(".pagelab-{}-{:08x}", getpid(), std::random_device()()));
  if (access("/proc/self/fd", X_OK) == 0) descriptor_ = open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
  is_nameless_ = descriptor_ >= 0;
  if (!is_nameless_) descriptor_ = open(temporary_->path().c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
}

void OutputFile::write(std::string_view bytes) {
  buffer_ += bytes;
  if (buffer_.size() >= kOutputBuffer) flush();
}

void OutputFile::commit() {
  flush();
  if (target_.empty()) return;
  check(fdatasync(descriptor_) == 0 || errno == EINVAL);  // some file systems report a full disk no sooner
  const char* name = temporary_->path().c_str();
  if (is_nameless_) {
    const std::string self = fmt::format("/proc/self/fd/{}", descriptor_);
    check(linkat(AT_FDCWD, self.c_str(), AT_FDCWD, name, AT_SYMLINK_FOLLOW) == 0);
  }
  check(rename(name, target_.c_str()) == 0);
}

void OutputFile::flush() {
  for (std::string_view rest = buffer_; !rest.empty();) {
    const ssize_t written = ::write(descriptor_, rest.data(), rest.size());
    check(written >= 0 || errno == EINTR);
    if (written > 0) rest.remove_prefix(written);
  }
  buffer_.clear();
}

void OutputFile::check(bool succeeded) const {
  if (!succeeded) throw RunError(fmt::format("cannot write {}: {}", printable(path_), std::strerror(errno)));
}

}  // namespace pagelab::cli
