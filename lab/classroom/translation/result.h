#pragma once

#include "lab/analysis/access_time.h"
#include "lab/classroom/translation/translation.h"

namespace pagelab {

/// The textbook's estimate of the access time, from the ratios that a translation met.
struct TextbookEstimate {
  TextbookEstimate(const Scenario& scenario, const Translated& translated);

  double access_ns() const { return costs.without_faults(hit_ratio); }
  double eat_ns() const { return costs.with_faults(hit_ratio, fault_rate); }

  AccessCosts costs;
  double hit_ratio;
  double fault_rate;  ///< of faults that read the disk
};

/// What a scenario asks for that a translation leaves out, as sentences.
std::vector<std::string> translation_caveats(const Scenario& scenario, const Translated& translated);

/// The fields of a result of `translate`, from `scenario` on.
Json translation_json(const Scenario& scenario, const Translated& translated);

}  // namespace pagelab
