#pragma once

#include <cstdint>
#include <optional>

#include "workloads/traces/input/byte_source.h"

namespace pagelab {

/// Where a trace's bytes are: a file, a pipe or memory.
class File {
 public:
  virtual ~File() = default;

  /// False for a pipe, all of whose streams share one position.
  virtual bool can_reread() const = 0;

  /// The bytes from the start. The stream must not outlive the file.
  std::unique_ptr<ByteSource> stream() { return stream_from(0); }

  /// The same from a later byte, for a file that can be reread.
  virtual std::unique_ptr<ByteSource> stream_from(std::uint64_t position) = 0;

  /// How far the stream that read last has come, 0 to 1, if the size is known.
  virtual std::optional<double> share_read() const = 0;
};

/// Opens a path, or standard input for `-`.
std::unique_ptr<File> open_file(const std::string& path);

/// `bytes` must outlive the file.
std::unique_ptr<File> file_in_memory(std::string_view bytes);

/// A file in TMPDIR that has no name, so that it vanishes however the program ends.
class ScratchFile {
 public:
  ScratchFile();
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;
  ~ScratchFile();

  /// Throws RunError when the disk is full.
  void append(std::string_view bytes);

  /// Hands over what was written.
  std::unique_ptr<File> finish();

 private:
  [[noreturn]] void fail() const;

  std::string folder_;
  int descriptor_;
};

}  // namespace pagelab
