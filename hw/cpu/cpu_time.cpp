#include "hw/cpu/cpu_time.h"

#include <fmt/format.h>

namespace pagelab {

void CpuTime::pass_limit() const {
  const std::int64_t terms = limits::kTime / limit_;
  throw RunError(fmt::format("simulated time has passed its limit of 100 days{}; set run.duration or run.references",
                             terms > 1 ? fmt::format(", summed over {} cores or threads", terms) : ""));
}

}  // namespace pagelab
