#pragma once

#include <filesystem>

#include "lab/study/study.h"

namespace pagelab::cli {

/// Where a study keeps each run as it ends, so that it can be resumed, or shared among machines.
/// docs/studies.md has the format. Every file appears whole or not at all.
class StudyFolder {
 public:
  /// Whether the first release began the study in this folder. It then has to go on with that release's presets.
  static bool is_of_first_release(const std::string& path);

  /// Makes the folder or opens it, and restores the runs in it. Throws InputError if it belongs to another study.
  StudyFolder(const std::string& path, Study& study);

  std::size_t restored() const { return restored_; }

  /// Stored runs that were not restored, since the study has --check and they were made without.
  std::size_t unchecked() const { return unchecked_; }

  /// Stores a run, if it succeeded. One that failed is tried again next time.
  void store(std::size_t run) const;

 private:
  void claim(const Json& manifest) const;
  void restore(std::size_t run);
  std::filesystem::path file_of(std::size_t run) const;
  void require_same(const Json& stored, const Json& wanted) const;

  std::filesystem::path path_;
  Study& study_;
  std::size_t restored_ = 0;
  std::size_t unchecked_ = 0;
};

}  // namespace pagelab::cli
