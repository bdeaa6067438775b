#include <fmt/format.h>

#include <map>

#include "base/names.h"
#include "cli/manual/manual.h"
#include "lab/catalog.h"

namespace pagelab::cli {
namespace {

using Words = std::vector<std::string>;

/// The catalogs of `pagelab list` from which a parameter takes its names.
const std::map<std::string, Words> kCatalogsOf{{"--policy", {"policies"}},
                                               {"--prefetch", {"prefetchers"}},
                                               {"--preset", {"presets"}},
                                               {"--format", {"formats"}},
                                               {"--pattern", {"patterns"}},
                                               {"--kind", {"exercises"}},
                                               {"--set", {"keys"}},
                                               {"--vary", {"keys"}},
                                               {"INPUT", {"scenarios", "traces"}},
                                               {"TRACE", {"traces"}}};

Words choices_for(const Parameter& parameter, const std::vector<Catalog>& lists) {
  Words words;
  if (parameter.name == "WHAT") {
    for (const Catalog& catalog : lists) words.push_back(catalog.name);
  } else if (kCatalogsOf.contains(parameter.name)) {
    for (const std::string& name : kCatalogsOf.at(parameter.name)) {
      for (const Words& row : find_named(lists, "list", name).rows)
        words.push_back(row[0] + (name == "keys" ? "=" : ""));
    }
  }
  const std::string& kind = parameter.value.empty() ? parameter.name : parameter.value;
  if (kind == "FILE" || kind == "DIR" || kind == "INPUT" || kind == "TRACE") words.emplace_back("/");
  return words;
}

std::string row_of(const std::string& key, const Words& words) {
  return fmt::format("  ['{}']='{}'\n", key, fmt::join(words, " "));
}

std::string rows_of(const Command& command, const std::vector<Catalog>& lists) {
  std::string rows;
  Words options{"--help"};
  Words positionals;
  for (const Parameter& parameter : command.parameters) {
    const Words choices = choices_for(parameter, lists);
    if (parameter.name == kProgramParameter || !parameter.name.starts_with('-')) {
      positionals.insert(positionals.end(), choices.begin(), choices.end());
      continue;
    }
    for (const std::string_view name : split(parameter.name, ",")) {
      options.emplace_back(name);
      if (!parameter.value.empty()) rows += row_of(command.name + " " + options.back(), choices);
    }
  }
  return row_of(command.name, positionals) + row_of(command.name + " -", options) + rows;
}

}  // namespace

std::string completion_rows(const std::vector<Command>& all) {
  const std::vector<Catalog> lists = catalogs();
  Words names;
  std::string rows;
  for (const Command& command : all) {
    names.push_back(command.name);
    rows += rows_of(command, lists);
  }
  return row_of("pagelab", names) + row_of("pagelab -", {"--help", "--version"}) + rows;
}

}  // namespace pagelab::cli
