#pragma once

#include <pagelab/types.h>

#include <optional>

namespace pagelab {

/// The part of a policy's own state that an exercise may give or ask for. The textbook's policies derive from this
/// beside Policy, and each overrides what it has. Only `replay` uses it.
class ExposedState {
 public:
  virtual ~ExposedState() = default;

  /// Whether the pages stand in a ring in the order of loading, with a hand that starts at the first.
  virtual bool has_hand() const { return false; }

  virtual bool has_counters() const { return false; }

  /// Throws InputError for a value that the counter cannot hold.
  virtual void set_counter(Frame /*frame*/, std::uint64_t /*value*/) {}

  /// For a policy that keeps times of last use without hearing of each use. The time is not in the future.
  virtual void set_last_use(Frame /*frame*/, std::uint64_t /*time*/) {}

  /// From 1 for the front, if the policy has a queue that is not simply the order of loading.
  virtual std::optional<std::size_t> place_in_queue(Frame /*frame*/) const { return std::nullopt; }
};

}  // namespace pagelab
