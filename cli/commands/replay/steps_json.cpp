#include "cli/commands/replay/steps_json.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

namespace pagelab::cli {
namespace {

std::vector<std::string> line_titles(const std::vector<FrameGroup>& groups, StepOrder order) {
  std::vector<std::string> titles;
  for (const FrameGroup& group : groups) {
    for (std::uint64_t i = 0; i < group.frames; ++i) {
      const char* const top = order == StepOrder::queue ? "newest" : "last used";
      const std::string title = order == StepOrder::frames ? fmt::format("frame {}", titles.size())
                                : i == 0                   ? top
                                                           : fmt::format("place {}", i + 1);
      titles.push_back(group.process.empty() ? title : fmt::format("{}: {}", group.process, title));
    }
  }
  return titles;
}

Json held_json(const ReplayStep& step, const PageNames& names) {
  Json frames = Json::array();
  for (const std::optional<ReplayStep::Held>& held : step.frames) {
    frames.push_back(held ? Json{{"page", names.name_of(held->page)}, {"state", held->state}, {"line", held->line}}
                          : Json());
  }
  return frames;
}

Json step_json(const ReplayStep& step, const PageNames& names) {
  const auto named = [&](const std::vector<PageId>& pages) {
    Json list = Json::array();
    for (const PageId page : pages) list.push_back(names.name_of(page));
    return list;
  };
  return {{"page", names.name_of({step.reference.space, step.reference.page})},
          {"write", step.reference.access == Access::store},
          {"fault", step.fault},
          {"victims", named(step.victims)},
          {"written", named(step.written)},
          {"prefetched", named(step.prefetched)},
          {"tick", step.ticks > 0},
          {"ticks", step.ticks},
          {"frames", held_json(step, names)}};
}

}  // namespace

Json steps_json(const ReplayResult& result, const ReplaySettings& settings, const std::vector<FrameGroup>& groups,
                const PageNames& names) {
  Json table{{"legend", result.legend}, {"lines", line_titles(groups, settings.order)}, {"steps", Json::array()}};
  if (!settings.start.pages.empty())
    table["start"] = {{"ticks", result.start.ticks}, {"frames", held_json(result.start, names)}};
  for (const ReplayStep& step : result.steps) table["steps"].push_back(step_json(step, names));
  return table;
}

}  // namespace pagelab::cli
