#pragma once

#include <nlohmann/json.hpp>

#include "lab/machine/sources.h"
#include "lab/study/axis.h"
#include "lab/study/children.h"

namespace pagelab {

struct StudyPlan {
  Settings base;
  std::vector<Axis> axes;
  std::vector<std::uint64_t> degrees;  ///< of a thrashing study; none for a sweep
  std::uint64_t repeats = 1;
  bool check = false;
  bool log = false;
};

/// Every combination of a plan's values is a point, and each repeat of a point a run. Runs are numbered so that the
/// repeat varies fastest, then the degree, then the last axis.
class Study {
 public:
  /// Opens the traces, and notes which points cannot work. Throws InputError if none can.
  Study(StudyPlan plan, Sources& sources);

  const StudyPlan& plan() const { return plan_; }
  std::size_t runs() const { return outcomes_.size(); }
  const std::vector<std::string>& warnings() const { return warnings_; }

  /// The outcome of each run so far. Its text is the run's `system`, or an error's message.
  const std::optional<ChildOutcome>& outcome(std::size_t run) const { return outcomes_[run]; }
  void restore(std::size_t run, const Json& system) { outcomes_[run] = {ChildOutcome::Kind::done, system.dump()}; }

  /// Makes those of `runs` that have no outcome yet, and calls on_done after each.
  void perform(std::vector<std::size_t> runs, std::size_t jobs, const std::function<void(std::size_t)>& on_done);

  /// Lets the rows of a sweep have a `slowdown`. Points that differ only in memory or policy share a baseline, which
  /// takes a run of its own unless one of them had memory to spare.
  void find_slowdowns(std::size_t jobs);

  /// The run's resolved scenario, with a digest in place of each trace's path: all that its result depends on.
  Json identity(std::size_t run) const;

  /// `os.policy=fifo, 3 processes`
  std::string label(std::size_t run) const;

  /// The result of `thrash` or `sweep`, with a row for each point whose runs all have outcomes.
  Json result() const;

 private:
  std::size_t points_per_curve() const { return std::max<std::size_t>(plan_.degrees.size(), 1); }
  std::uint64_t degree_of(std::size_t run) const { return plan_.degrees[run / plan_.repeats % plan_.degrees.size()]; }
  std::vector<Setting> settings_of(std::size_t run) const;
  Settings all_settings_of(std::size_t run) const;
  Scenario scenario_of(std::size_t run) const;
  std::vector<Program> programs_for(std::size_t run, const Scenario& scenario) const;
  void pick_memory();
  void vet_points();
  std::string simulate(std::size_t run) const;
  Json varied_values(std::size_t run) const;
  std::optional<Json> row_of(std::size_t first_run) const;

  StudyPlan plan_;
  Sources& sources_;
  std::vector<std::optional<ChildOutcome>> outcomes_;
  std::vector<std::string> warnings_;
  std::vector<std::string> notes_;
  std::map<std::size_t, double> slowdowns_;  ///< by the first run of a point
  std::size_t first_sound_run_ = 0;
};

}  // namespace pagelab
