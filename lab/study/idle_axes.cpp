#include "lab/study/idle_axes.h"

namespace pagelab {

Effect effect_of_axis(const StudyPlan& plan, std::size_t axis, const Json& rows) {
  const Axis& varied = plan.axes[axis];
  if (varied.values.size() < 2) return Effect::time;
  const std::size_t stride =
      std::max<std::size_t>(plan.degrees.size(), 1) * count_combinations(std::span(plan.axes).subspan(axis + 1));

  Effect effect = Effect::none;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (rows[i].contains("error")) return Effect::time;
    if (i / stride % varied.values.size() == 0) continue;
    Json before = rows[i - stride];
    for (const char* field : {"time_ns", "cpu_ns", "eat_ns"}) {
      if (before[field] != rows[i][field]) return Effect::time;
    }
    before[varied.key] = rows[i][varied.key];
    if (before != rows[i]) effect = Effect::counts;
  }
  return effect;
}

}  // namespace pagelab
