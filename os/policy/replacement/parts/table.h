#pragma once

#include <pagelab/types.h>

#include "base/containers/large_vector.h"

namespace pagelab {

/// A value for each of a dense range of ids, such as frames. It grows with the ids in use, never with the capacity of
/// memory, so a policy is cheap to make.
template <class Id, class Value>
class Table {
 public:
  /// Makes room for `id`. Values that come into being are `blank`.
  Value& grow(Id id, const Value& blank = {}) {
    if (!covers(id)) extend(id, blank);
    return values_[index(id)];
  }

  bool covers(Id id) const { return index(id) < values_.size(); }
  Value& operator[](Id id) { return values_[index(id)]; }
  const Value& operator[](Id id) const { return values_[index(id)]; }

  /// A hint that the value will soon be wanted. Any id will do.
  void prefetch(Id id) const {
    if (covers(id)) __builtin_prefetch(&values_[index(id)]);
  }

 private:
  [[gnu::cold, gnu::noinline]] void extend(Id id, Value blank) { values_.resize(index(id) + 1, blank); }
  static std::size_t index(Id id) { return static_cast<std::size_t>(id); }

  LargeVector<Value> values_;
};

template <class Value>
using PerFrame = Table<Frame, Value>;

}  // namespace pagelab
