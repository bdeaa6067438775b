// Timed runs from a program of your own.
#pragma once

#include <pagelab/error.h>

#include <memory>
#include <string>
#include <string_view>

namespace pagelab {

/// What `pagelab run --json` prints.
class Result {
 public:
  explicit Result(std::string json);

  const std::string& json() const;

  /// A figure by its path: `system.faults`, `system.cpu_ns.idle`, `processes.0.eat_ns`.
  /// Throws InputError if there is no such number.
  double number(std::string_view path) const;

 private:
  struct Parsed;
  std::shared_ptr<const Parsed> parsed_;
};

struct Settings;

/// A scenario to run. It is a value: a copy can be changed on its own.
class Simulation {
 public:
  /// The `textbook` machine, with no process yet.
  Simulation();

  /// A scenario file, or the name of a shipped scenario.
  static Simulation load(const std::string& scenario);

  /// The text of a scenario file.
  static Simulation parse(std::string_view text);

  /// As `--set KEY=VALUE`.
  Simulation& set(const std::string& key, const std::string& value);

  /// Adds a process that runs a trace file, or a shipped trace.
  Simulation& add_trace(const std::string& trace);

  /// Runs it, as often as you like. Throws InputError for a bad scenario or trace, and RunError if the run fails.
  /// Each run is a forked child, so this program must not have made SystemC modules of its own.
  Result run() const;

 private:
  friend class PagedMemoryCore;

  std::shared_ptr<const Settings> settings_;
};

}  // namespace pagelab
