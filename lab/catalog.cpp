#include "lab/catalog.h"

#include <nlohmann/json.hpp>

#include "lab/classroom/exercises/exercise.h"
#include "lab/scenario/keys.h"
#include "os/policy/load_control/controller.h"
#include "os/policy/replacement/policies.h"
#include "workloads/shipped/shipped_files.h"
#include "workloads/traces/formats/format.h"
#include "workloads/traces/trace.h"

namespace pagelab {
namespace {

template <class Table>
Catalog catalog_of(std::string name, const Table& table) {
  Catalog catalog{std::move(name), {"name", "summary"}, {}};
  for (const auto& row : table) {
    if constexpr (requires { row.contents; }) {
      catalog.rows.push_back({std::string(row.name), std::string(summary_of(row))});
    } else {
      catalog.rows.push_back({std::string(row.name), std::string(row.summary)});
    }
  }
  return catalog;
}

template <class Table, class Member>
Catalog catalog_with(std::string name, const Table& table, std::string column, Member member) {
  Catalog catalog = catalog_of(std::move(name), table);
  catalog.columns.push_back(std::move(column));
  for (std::size_t i = 0; i < table.size(); ++i) catalog.rows[i].emplace_back(table[i].*member);
  return catalog;
}

template <class Owner>
void add_keys(Catalog& catalog, const std::string& prefix, const std::vector<Key<Owner>>& keys) {
  for (const Key<Owner>& key : keys) {
    const Json value = key.get(Owner{});
    const std::string shown = value.is_null() ? "" : value.is_string() ? value.get<std::string>() : value.dump();
    catalog.rows.push_back({prefix + key.name, shown, key.help, key.values});
  }
}

Catalog key_catalog() {
  Catalog catalog{"keys",
                  {"name", "default", "summary", "values"},
                  {{"version", "1", "The scenario format", "1"},
                   {"preset", "textbook", "The machine that the other keys change", "see `list presets`"}}};
  add_keys(catalog, "", scenario_keys());
  add_keys(catalog, "process.", process_keys());
  return catalog;
}

}  // namespace

std::vector<Catalog> catalogs() {
  return {catalog_of("policies", policy_kinds()),
          catalog_of("prefetchers", prefetcher_kinds()),
          catalog_of("allocators", allocator_kinds()),
          catalog_of("controllers", controller_kinds()),
          catalog_of("presets", shipped_presets()),
          catalog_of("scenarios", shipped_scenarios()),
          catalog_of("traces", shipped_traces()),
          catalog_with("patterns", pattern_kinds(), "keys", &PatternKind::keys),
          catalog_with("formats", formats(), "options", &Format::options),
          catalog_of("exercises", exercise_kinds()),
          key_catalog()};
}

}  // namespace pagelab
