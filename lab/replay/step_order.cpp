#include "lab/replay/step_order.h"

#include <algorithm>
#include <map>

namespace pagelab {

void order_steps(ReplayResult& result, const ReplaySettings& settings) {
  if (settings.order == StepOrder::frames) return;
  const bool is_stack = settings.order == StepOrder::stack;

  // A page gets a new stamp whenever it comes to the top: at its load, and in a stack at each use too.
  std::map<PageId, std::size_t> stamps;
  std::size_t time = 0;
  const auto sort_column = [&](ReplayStep& step) {
    std::vector<ReplayStep::Held*> column;
    for (std::optional<ReplayStep::Held>& held : step.frames) {
      if (held) column.push_back(&*held);
    }
    std::ranges::sort(column, std::greater<>(), [&](const ReplayStep::Held* held) {
      return is_stack ? stamps[held->page] : held->place_in_queue.value_or(stamps[held->page]);
    });
    for (std::size_t line = 0; line < column.size(); ++line) column[line]->line = line;
  };

  for (const auto [frame, is_load] : settings.start.history(false)) {
    if (is_load || is_stack) stamps[settings.start.pages[number(frame)].page] = ++time;
  }
  sort_column(result.start);
  for (ReplayStep& step : result.steps) {
    for (const PageId guess : step.prefetched) stamps[guess] = ++time;
    if (step.fault || is_stack) stamps[{step.reference.space, step.reference.page}] = ++time;
    sort_column(step);
  }
}

}  // namespace pagelab
