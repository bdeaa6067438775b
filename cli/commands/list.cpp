#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "base/names.h"
#include "cli/commands/command.h"
#include "cli/output/delivery.h"
#include "cli/output/text/table.h"
#include "lab/catalog.h"
#include "workloads/shipped/shipped_files.h"

namespace pagelab::cli {
namespace {

std::string catalog_view(const Catalog& catalog) {
  const bool is_keys = catalog.name == "keys";
  std::vector<TextTable::Column> columns;
  for (const std::string& title : catalog.columns) columns.push_back({title, Align::left});
  if (is_keys) columns.pop_back();
  TextTable table(columns);
  for (const std::vector<std::string>& row : catalog.rows) {
    table.add({row.begin(), row.begin() + std::ssize(columns)});
    if (is_keys) table.add({"", "", "  (" + row.back() + ")"});
  }
  return table.render();
}

Json catalog_rows(const Catalog& catalog) {
  auto rows = Json::array();
  for (const std::vector<std::string>& cells : catalog.rows) {
    auto& row = rows.emplace_back();
    for (std::size_t i = 0; i < cells.size(); ++i) row[catalog.columns[i]] = cells[i];
  }
  return rows;
}

int print_shipped_file(const Catalog& catalog, const std::string& name, const Arguments& arguments) {
  if ((catalog.name != "presets" && catalog.name != "scenarios") || arguments.has("--json") || arguments.has("--csv")) {
    throw InputError(
        fmt::format("{}: a name goes only after presets or scenarios, and prints that file as it is", quote(name)));
  }
  const auto files = catalog.name == "presets" ? shipped_presets() : shipped_scenarios();
  fmt::print("{}", find_named(files, "name", name).contents);
  return 0;
}

int run_list(const Arguments& arguments) {
  const std::vector<Catalog> all = catalogs();
  if (!arguments.has("WHAT")) {
    std::vector<std::string> names(all.size());
    std::ranges::transform(all, names.begin(), &Catalog::name);
    throw InputError(fmt::format("list what? The choices are {}", fmt::join(names, ", ")));
  }
  const Catalog& catalog = find_named(all, "list", *arguments.text("WHAT"));
  if (const auto name = arguments.text("NAME")) return print_shipped_file(catalog, *name, arguments);
  const Json result{{"format", 1}, {"command", "list"}, {"rows", catalog_rows(catalog)}};
  Delivery(arguments, {}).deliver(result, result["rows"], [&] { return catalog_view(catalog); });
  return 0;
}

}  // namespace

Command list_command() {
  return {"list",
          "List policies, presets, scenarios, formats, keys, and all else that has a name",
          {"pagelab list policies", "pagelab list keys", "pagelab list scenarios thrashing > mine.toml"},
          {{"WHAT", "",
            "policies, prefetchers, allocators, controllers, presets, scenarios, traces, patterns, formats, "
            "exercises or keys"},
           {"NAME", "", "A preset or a scenario, to print its file"},
           {"--json", "", "Print JSON"},
           {"--csv", "", "Print CSV"}},
          run_list};
}

}  // namespace pagelab::cli
