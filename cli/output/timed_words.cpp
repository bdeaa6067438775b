#include "cli/output/timed_words.h"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/names.h"
#include "base/units.h"

namespace pagelab::cli {
namespace {

/// The keys whose values differ among the runs of a result.
Json varied_in(const Json& result) {
  Json varied = result.value("vary", Json::object());
  if (result["command"] == "fit") varied["memory.frames"] = Json::array();
  return varied;
}

}  // namespace

std::string machine_sentence(const Json& result) {
  const Json& scenario = result["scenario"];
  const Json varied = varied_in(result);
  const auto word = [&](const char* table, const char* key) {
    return printable(scenario[table][key].get<std::string>());
  };
  std::vector<std::string> parts;
  const auto add = [&](std::initializer_list<const char*> keys, const std::string& part) {
    if (!varied.contains("preset") && std::ranges::none_of(keys, [&](const char* key) { return varied.contains(key); }))
      parts.push_back(part);
  };
  add({}, scenario["preset"].get<std::string>() + " machine");
  if (const auto cores = scenario["cpu"].value("cores", 1U); cores > 1)
    add({"cpu.cores"}, fmt::format("{} cores", cores));
  add({"memory.frames", "memory.size", "memory.page_size"},
      fmt::format("{} of {}", counted(scenario["memory"]["frames"], "frame"),
                  format_bytes(parse_bytes(word("memory", "page_size")))));
  if (scenario["os"].value("huge_pages", "never") != "never") add({"os.huge_pages"}, "huge pages");
  add({"os.policy"}, word("os", "policy"));
  if (word("os", "prefetch") != "none") add({"os.prefetch", "os.policy"}, word("os", "prefetch") + " prefetching");
  add({"os.allocation"}, word("os", "allocation") + " allocation");
  if (word("os", "load_control") != "none") add({"os.load_control"}, word("os", "load_control") + " load control");
  add({"disk.model", "disk.preset"}, word("disk", "model") + " disk");
  return fmt::format("{}", fmt::join(parts, ", "));
}

/// A share of several channels' time would make a disk look idle while every fault waits for it.
DiskLoad disk_load(const Json& result) {
  const Json& disk = result["scenario"]["disk"];
  const double busy = result["system"]["disk_utilization"];
  const auto channels = disk.value("channels", 1U);
  if (channels == 1) return {format_percent(busy), "disk busy"};
  return {fmt::format("{:.2f} of {}", busy * channels, channels), "disk channels busy, on average"};
}

}  // namespace pagelab::cli
