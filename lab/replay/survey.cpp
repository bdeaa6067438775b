#include "lab/replay/survey.h"

#include <pagelab/error.h>

#include <utility>

namespace pagelab {

void Survey::read(ReferenceSource& source, bool for_future, bool for_profile) {
  std::vector<PageKey> keys;
  for (auto block = source.next(); !block.empty(); block = source.next()) {
    if (for_profile) {
      for (const Reference& reference : block) profile.count({reference.space, reference.page});
    }
    if (!for_future) continue;
    if (next_use.size() + block.size() >= kNever) {
      throw InputError("opt looks at most 2^32 references ahead; shorten the trace, or leave opt out");
    }
    index.keys_of(block, keys);
    for (const PageKey key : keys) next_use.push_back(number(key));
  }
  // Going backwards, each reference's key gives way to the time at which that key was last met.
  first_use.assign(index.size(), kNever);
  for (auto time = static_cast<std::uint32_t>(next_use.size()); time-- > 0;) {
    next_use[time] = std::exchange(first_use[next_use[time]], time);
  }
}

}  // namespace pagelab
