// SystemC elaborates once in a process, so each run of a study is a forked child.
#pragma once

#include <functional>
#include <span>
#include <string>

namespace pagelab {

struct ChildOutcome {
  enum class Kind : char { done, bad_input, failed, killed };

  Kind kind = Kind::done;
  std::string text;  ///< what the work returned, or the error's message

  /// The text, or the error thrown again as InputError or RunError.
  const std::string& value() const;
};

/// Does work(i) for each of `indices` in a child of its own, `jobs` at a time, and calls on_done in this process as
/// each ends. No child outlives the call, nor this process.
void run_in_children(std::span<const std::size_t> indices, std::size_t jobs,
                     const std::function<std::string(std::size_t)>& work,
                     const std::function<void(std::size_t, const ChildOutcome&)>& on_done);

/// The same for one piece of work; returns its value().
std::string run_in_child(const std::function<std::string()>& work);

/// Kills and reaps every child. Safe in a signal handler.
void stop_children();

constexpr std::size_t kMostJobs = 512;

/// The cores that this process may use.
std::size_t usable_cores();

}  // namespace pagelab
