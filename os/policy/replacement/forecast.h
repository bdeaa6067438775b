#pragma once

#include <array>

#include "os/policy/replacement/parts/list.h"

namespace pagelab {

/// A policy that can tell its likely victims. The host fetches their records ahead, which changes no result.
class VictimForecast {
 public:
  virtual ~VictimForecast() = default;

  /// The next one, and the one after it; FrameList::kEnd where there is none.
  virtual std::array<Frame, 2> next_victims() const = 0;

 protected:
  static std::array<Frame, 2> front_of(const FrameList& list) {
    return {list.front(), list.empty() ? FrameList::kEnd : list.next(list.front())};
  }
};

}  // namespace pagelab
