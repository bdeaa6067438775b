#pragma once

#include <pagelab/error.h>

#include <string>
#include <string_view>

namespace pagelab {

/// What the user is told of a std::bad_alloc, whose own text gives no remedy.
constexpr const char* kHostOutOfMemory = "the host is out of memory; use fewer frames, pages or jobs";

/// Runs `work`, and puts `place` in front of the message of any InputError from it, unless it is empty.
template <class Work>
auto at_place(std::string_view place, Work&& work) {
  try {
    return work();
  } catch (const InputError& error) {
    if (place.empty()) throw;
    throw InputError(std::string(place) + ": " + error.what());
  }
}

/// States an invariant of pagelab itself. A broken one ends the run.
inline void ensure(bool holds, const char* invariant) {
  if (!holds) [[unlikely]] {
    throw RunError(std::string("internal error, please report it: expected that ") + invariant);
  }
}

}  // namespace pagelab
