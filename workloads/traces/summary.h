#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/reference.h"

namespace pagelab {

/// What one process of a stream does.
struct Summary {
  struct ForkOrWait {
    Space child;
    bool is_fork;
  };

  std::uint64_t references = 0;  ///< with those that condensed ones stand for
  std::uint64_t instructions = 0;
  std::uint64_t pages = 0;
  Page lowest{UINT64_MAX};
  Page highest{};
  std::uint64_t digest = 0;  ///< of its references; stored in sweep folders, so the formula must not change
  bool has_events = false;
  std::optional<Space> parent;  ///< the process that forks it
  std::string program;          ///< as its last `exec` names it, or else its parent's at the fork; may be empty
  std::vector<ForkOrWait> forks_and_waits;  ///< its own, in their order
};

/// Reads the stream to its end. The result is indexed by Reference::space, and has a row for each forked child.
/// So in the stream of one process, its own row is the first, and not the last.
std::vector<Summary> summarise(ReferenceSource& source);

}  // namespace pagelab
