#include "workloads/traces/input/file.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>
#include <cstring>
#include <utility>

#include "base/names.h"
#include "base/units.h"

namespace pagelab {
namespace {

/// A file whose streams each keep their own position.
class PositionedFile : public File {
 public:
  explicit PositionedFile(std::optional<std::uint64_t> size) : size_(size) {}

  bool can_reread() const override { return size_.has_value(); }
  std::unique_ptr<ByteSource> stream_from(std::uint64_t position) override {
    return std::make_unique<Stream>(*this, position);
  }
  std::optional<double> share_read() const override {
    return size_ ? std::optional(ratio(reached_, *size_)) : std::nullopt;
  }

 private:
  class Stream final : public ByteSource {
   public:
    Stream(PositionedFile& file, std::uint64_t position) : file_(file), position_(position) {}

    std::size_t read(std::span<char> into) override {
      const std::size_t count = has_ended_ ? 0 : file_.read_at(position_, into);
      has_ended_ = count == 0;
      file_.reached_ = position_ += count;
      return count;
    }

   private:
    PositionedFile& file_;
    std::uint64_t position_;
    bool has_ended_ = false;
  };

  virtual std::size_t read_at(std::uint64_t position, std::span<char> into) = 0;

  std::optional<std::uint64_t> size_;
  std::uint64_t reached_ = 0;
};

class MemoryFile final : public PositionedFile {
 public:
  explicit MemoryFile(std::string_view bytes) : PositionedFile(bytes.size()), bytes_(bytes) {}

 private:
  std::size_t read_at(std::uint64_t position, std::span<char> into) override {
    return bytes_.copy(into.data(), into.size(), position);
  }

  std::string_view bytes_;
};

/// The bytes of a regular file from the descriptor's position on; nothing for a pipe or a device.
std::optional<std::uint64_t> bytes_ahead(int descriptor) {
  struct stat status {};
  if (fstat(descriptor, &status) != 0 || !S_ISREG(status.st_mode)) return std::nullopt;
  return std::max<off_t>(status.st_size - lseek(descriptor, 0, SEEK_CUR), 0);
}

/// pread() leaves the descriptor's position alone, so that any number of streams and forked children can share it.
class HostFile final : public PositionedFile {
 public:
  explicit HostFile(int descriptor)
      : PositionedFile(bytes_ahead(descriptor)), descriptor_(descriptor), start_(lseek(descriptor, 0, SEEK_CUR)) {}
  ~HostFile() override { close(descriptor_); }

 private:
  std::size_t read_at(std::uint64_t position, std::span<char> into) override {
    while (true) {
      const ssize_t count = can_reread()
                                ? pread(descriptor_, into.data(), into.size(), start_ + static_cast<off_t>(position))
                                : read(descriptor_, into.data(), into.size());
      if (count >= 0) return count;
      if (errno == EISDIR) throw InputError("this is a folder; name a trace file in it");
      if (errno != EINTR) throw InputError(fmt::format("cannot read it: {}", std::strerror(errno)));
    }
  }

  int descriptor_;
  off_t start_;
};

std::string temporary_folder() {
  const char* folder = std::getenv("TMPDIR");
  return folder != nullptr && *folder != '\0' ? folder : "/tmp";
}

int open_nameless(const std::string& folder) {
  const int descriptor = open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
  if (descriptor >= 0) return descriptor;
  std::string name = folder + "/pagelab-XXXXXX";  // not every file system has O_TMPFILE
  const int named = mkostemp(name.data(), O_CLOEXEC);
  if (named >= 0) unlink(name.c_str());
  return named;
}

}  // namespace

std::unique_ptr<File> open_file(const std::string& path) {
  const int descriptor =
      path == "-" ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) throw InputError(fmt::format("cannot open it: {}", std::strerror(errno)));
  return std::make_unique<HostFile>(descriptor);
}

std::unique_ptr<File> file_in_memory(std::string_view bytes) { return std::make_unique<MemoryFile>(bytes); }

ScratchFile::ScratchFile() : folder_(temporary_folder()), descriptor_(open_nameless(folder_)) {
  if (descriptor_ < 0) fail();
}

ScratchFile::~ScratchFile() {
  if (descriptor_ >= 0) close(descriptor_);
}

void ScratchFile::append(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail();
    if (written > 0) bytes.remove_prefix(written);
  }
}

std::unique_ptr<File> ScratchFile::finish() {
  lseek(descriptor_, 0, SEEK_SET);
  return std::make_unique<HostFile>(std::exchange(descriptor_, -1));
}

void ScratchFile::fail() const {
  throw RunError(fmt::format("cannot write a temporary copy of the trace in {}: {}; set TMPDIR to a folder with room",
                             printable(folder_), std::strerror(errno)));
}

}  // namespace pagelab
