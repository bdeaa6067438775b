#pragma once

#include <gtest/gtest.h>

#include <filesystem>
#include <string>
#include <string_view>

namespace pagelab::test {

/// A fresh folder that is removed with the object.
class Scratch {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  std::string path(std::string_view name = "") const { return folder_ / name; }

  /// Writes a file, and returns its path.
  std::string write(std::string_view name, std::string_view contents) const;

 private:
  std::filesystem::path folder_;
};

std::string read_file(const std::string& path);

/// A path inside the source tree.
std::string source_path(std::string_view name);

/// A path inside the folder of public traces that PAGELAB_TRACES names; empty if it names none.
std::string public_trace(std::string_view name);

}  // namespace pagelab::test

#define SKIP_WITHOUT_PUBLIC_TRACES() \
  if (pagelab::test::public_trace("").empty()) GTEST_SKIP() << "PAGELAB_TRACES does not name the public traces"
