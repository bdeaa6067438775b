#include <pagelab/simulation.h>

#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <systemc>

#include "base/names.h"
#include "lab/machine/timed_run.h"
#include "lab/machine/workload.h"
#include "lab/scenario/settings.h"
#include "lab/study/children.h"

namespace pagelab {

struct Result::Parsed {
  std::string text;
  Json json;
};

Result::Result(std::string json) {
  Json parsed = Json::parse(json, nullptr, false);
  if (parsed.is_discarded()) throw InputError(fmt::format("{} is not a result in JSON", quote(json)));
  parsed_ = std::make_shared<const Parsed>(Parsed{std::move(json), std::move(parsed)});
}

const std::string& Result::json() const { return parsed_->text; }

double Result::number(std::string_view path) const {
  const Json* node = &parsed_->json;
  for (const std::string_view step : split(path, ".")) {
    std::vector<std::string> names;
    const Json* next = nullptr;
    for (const auto& item : node->items()) {
      if (node->is_structured() && names.emplace_back(item.key()) == step) next = &item.value();
    }
    if (next == nullptr) throw InputError(fmt::format("{}: {}", quote(path), unknown_name("field", step, names)));
    node = next;
  }
  if (!node->is_number()) throw InputError(fmt::format("{} is not a number; read it from json()", quote(path)));
  return node->get<double>();
}

Simulation::Simulation() : settings_(std::make_shared<const Settings>()) {}

Simulation Simulation::load(const std::string& scenario) {
  Simulation simulation;
  simulation.settings_ = std::make_shared<const Settings>(load_settings(scenario));
  return simulation;
}

Simulation Simulation::parse(std::string_view text) {
  Simulation simulation;
  simulation.settings_ = std::make_shared<const Settings>(parse_settings(text, "scenario"));
  return simulation;
}

Simulation& Simulation::set(const std::string& key, const std::string& value) {
  auto changed = std::make_shared<Settings>(*settings_);
  changed->overrides.push_back({key, value, "Simulation::set"});
  settings_ = std::move(changed);
  return *this;
}

Simulation& Simulation::add_trace(const std::string& trace) {
  auto changed = std::make_shared<Settings>(*settings_);
  changed->processes.push_back({"", {{"trace", trace, "Simulation::add_trace"}}});
  settings_ = std::move(changed);
  return *this;
}

Result Simulation::run() const {
  return Result(run_in_child([&] {
    if (!sc_core::sc_get_top_level_objects().empty() || sc_core::sc_get_status() != sc_core::SC_ELABORATION) {
      throw RunError(
          "Simulation::run() would also run this program's SystemC modules; call it before making any, or use "
          "PagedMemory");
    }
    Scenario scenario = resolve(*settings_);
    Sources sources;
    Json result = run_result(scenario, run_timed(scenario, programs_of(scenario, sources, false),
                                                 Schedule::of(scenario.run), {.intervals = kUsualIntervals}));
    for (const auto& warnings : {scenario.warnings, sources.warnings()}) {
      for (const std::string& warning : warnings) result["notes"].push_back(warning);
    }
    return json_text(result, 2);
  }));
}

}  // namespace pagelab
