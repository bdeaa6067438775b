#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "cli/host/interrupts.h"

namespace pagelab::cli {

/// A file that appears whole or not at all: until commit(), whatever was at its path stays as it was. What is not a
/// regular file (`-`, /dev/stdout, a pipe, a device) is written as the bytes come.
class OutputFile {
 public:
  /// Open it before long work. Throws InputError if `path` cannot be written, or is one of the command's `inputs`.
  explicit OutputFile(std::string path, const std::vector<std::string>& inputs = {});
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  /// Buffered. This and commit() throw RunError when the disk is full.
  void write(std::string_view bytes);

  void commit();

  const std::string& path() const { return path_; }

 private:
  void open_beside_target();
  void flush();
  void check(bool succeeded) const;

  std::string path_;
  std::string target_;  ///< the path with links followed; empty where bytes are written as they come
  std::optional<TemporaryName> temporary_;
  bool is_nameless_ = false;
  int descriptor_ = -1;
  std::string buffer_;
};

}  // namespace pagelab::cli
