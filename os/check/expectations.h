#pragma once

#include <deque>
#include <map>

#include "os/process/process.h"

namespace pagelab {

/// Stands for the contents of a page.
struct Version {
  static constexpr std::uint64_t kNothing = UINT64_MAX;

  std::uint32_t file = 0;          ///< 0 for anonymous memory
  PageId origin;                   ///< the page that the contents began as. The space counts only for anonymous memory
  std::uint64_t store = kNothing;  ///< the last store to it, numbered across the run; 0 for none
};

/// What each process should find at each address, and in each file. It follows the programs' own stores and calls in
/// the plainest way, where a fork copies everything, and knows nothing of frames or of the kernel's tables.
class Expectations {
 public:
  Expectations(const std::deque<Process>& processes, PageSize page_size);

  /// Numbers the files from 1.
  std::uint32_t file_named(std::string_view name);

  void follow(const Process& process, const Event& call);

  Version at(const Process& process, Page page);
  Version in_file(std::uint32_t file, Page index) { return {file, {Space{}, index}, objects_[file][index]}; }

  /// Whether the two are versions of one page, as far as the process could tell.
  bool is_same_page(const Process& process, const Version& found, const Version& wanted) const;

  /// The page now holds `version`.
  void store(const Process& process, Page page, const Version& version);
  void store_in_file(const Version& version) { objects_[version.file][version.origin.page] = version.store; }

 private:
  struct Backing {
    std::uint32_t object = 0;  ///< 0 for none
    std::uint64_t shift = 0;
    bool is_file = false;
    bool is_shared = false;
  };

  struct View {
    RangeMap<Backing> regions;
    PageMap<Version> own;
    bool has_mapped = false;
    bool has_moved_pages = false;
    bool is_alone = true;  ///< it has no family and has made no call, so all its pages begin in its first object
  };

  std::uint32_t new_object();
  void map(View& view, const Event& call);
  void remap(View& view, const Event& call);
  static void copy(const View& parent, View& child);
  static void discard(View& view, PageRange range);

  PageSize page_size_;
  std::vector<View> views_;                     ///< by process
  std::deque<PageMap<std::uint64_t>> objects_;  ///< the last store to each page of each file or shared object
  std::map<std::string, std::uint32_t, std::less<>> files_;
};

}  // namespace pagelab
