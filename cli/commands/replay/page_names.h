#pragma once

#include <map>
#include <set>

#include "cli/commands/common/trace_input.h"

namespace pagelab::cli {

/// The names of a replay's pages: those of its references, and any others that --start lists.
class PageNames {
 public:
  explicit PageNames(UntimedInput& input) : input_(input) {}

  /// Reads the references once, so that page_named() knows their pages.
  void learn(Bytes page_size);

  /// The page that the tables of steps call `name`. Throws InputError for a name that no page of this trace can have.
  PageId page_named(std::string_view name);

  std::string name_of(PageId page) const;

 private:
  Space process_named(std::string_view id) const;
  Page find_or_add(std::string_view name);

  UntimedInput& input_;
  std::set<Space> processes_;
  std::map<Page, std::string> names_;  ///< empty where the pages are numbers
};

}  // namespace pagelab::cli
