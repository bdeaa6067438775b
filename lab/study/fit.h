// The least memory with which a workload stays within a given slowdown.
#pragma once

#include "lab/study/fit_search.h"
#include "lab/study/study.h"

namespace pagelab {

struct FitPlan {
  Settings base;
  std::vector<Axis> axes;  ///< each combination of their values is a curve, with an answer of its own
  double within = 0.1;     ///< the time that may be lost, as a share of the time with memory to spare
  bool check = false;
};

/// Throws InputError if the plan sets the size of memory, gives a key twice, or has too many curves.
void check_fit_plan(const FitPlan& plan);

class Fit {
 public:
  /// Takes a plan that has been checked, and opens its traces. Throws InputError if any of its curves cannot run.
  Fit(FitPlan plan, Sources& sources);

  const std::vector<std::string>& warnings() const { return warnings_; }

  /// Makes all the runs, `jobs` at a time, and tells on_progress how many have ended.
  void perform(std::size_t jobs, const std::function<void(std::size_t)>& on_progress);

  /// The result of `fit`.
  Json result() const;

 private:
  struct Curve {
    std::vector<Setting> values;
    Settings settings;
    Json baseline;
    std::map<std::uint64_t, Json> systems;  ///< by frames

    /// Less memory than a run that had to be stopped is not worth trying: it would take as long, and tell nothing.
    bool was_stopped_above(std::uint64_t frames) const;
  };

  std::string simulate(const Curve& curve, std::uint64_t frames) const;
  bool add_outcome(Curve& curve, std::uint64_t frames, const ChildOutcome& outcome) const;
  Json curve_json(std::size_t index, Json& rows) const;

  FitPlan plan_;
  Sources& sources_;
  std::vector<Curve> curves_;
  std::vector<FitSearch> searches_;  ///< one for each curve
  std::vector<std::string> warnings_;
};

}  // namespace pagelab
