#include "tests/support/files.h"

#include <cstdlib>
#include <fstream>
#include <sstream>

namespace pagelab::test {

Scratch::Scratch() {
  std::string name = std::filesystem::temp_directory_path() / "pagelab-test-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot make " + name);
  folder_ = name;
}

Scratch::~Scratch() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

std::string Scratch::write(std::string_view name, std::string_view contents) const {
  std::ofstream(path(name), std::ios::binary) << contents;
  return path(name);
}

std::string read_file(const std::string& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path);
  std::ostringstream contents;
  contents << file.rdbuf();
  return contents.str();
}

std::string source_path(std::string_view name) { return std::filesystem::path(PAGELAB_SOURCE) / name; }

std::string public_trace(std::string_view name) {
  const char* folder = std::getenv("PAGELAB_TRACES");
  return folder == nullptr || *folder == '\0' ? "" : (std::filesystem::path(folder) / name).string();
}

}  // namespace pagelab::test
