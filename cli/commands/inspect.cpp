#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "base/limits.h"
#include "base/names.h"
#include "base/units.h"
#include "cli/commands/common/recorded_program.h"
#include "cli/commands/common/trace_input.h"
#include "cli/output/text/untimed_views.h"
#include "lab/analysis/locality.h"

namespace pagelab::cli {
namespace {

template <class Items, class Convert>
Json array_of(const Items& items, Convert convert) {
  Json array = Json::array();
  for (const auto& item : items) array.push_back(convert(item));
  return array;
}

Json lifetime_json(const Locality::Lifetime& point) {
  return {{"frames", point.frames}, {"faults", point.faults}, {"lifetime", point.references_per_fault}};
}

void add_curves(Json& result, const Locality& locality) {
  result["reuse_distances"] = array_of(locality.reuse, [](const Locality::Reuse& bin) {
    return Json{{"from", bin.least}, {"to", bin.most}, {"references", bin.references}};
  });
  result["working_set"] = array_of(locality.working_set, [](const Locality::WorkingSetSize& size) {
    return Json{{"window", size.window}, {"mean_pages", size.mean_pages}, {"faults", size.faults}};
  });
  result["lifetime"] = array_of(locality.lifetime, lifetime_json);
  result["knee"] = lifetime_json(locality.knee);
  result["concentration"] = array_of(locality.concentration, [](const Locality::Concentration& top) {
    return Json{{"pages", top.pages}, {"references", top.references}};
  });
}

Json sets_json(const Locality& locality, const std::vector<std::uint64_t>& windows, const UntimedInput& input) {
  const auto name = [&](PageId page) { return input.name_of(page); };
  return array_of(windows, [&](std::uint64_t window) {
    const auto sets = working_sets(locality.short_string, window);
    return Json{{"window", window},
                {"string", array_of(locality.short_string, name)},
                {"sets", array_of(sets, [&](const auto& set) { return array_of(set, name); })}};
  });
}

Json overhead_json(Bytes process, Bytes entry) {
  Json rows = Json::array();
  for (std::uint64_t bytes = number(PageSize::kLeast); bytes <= number(PageSize::kMost); bytes *= 2) {
    const auto [table, fragment] = page_overhead(process, entry, PageSize(Bytes{bytes}));
    rows.push_back(
        {{"page_size", bytes}, {"table_bytes", table}, {"fragment_bytes", fragment}, {"bytes", table + fragment}});
  }
  return {{"process_bytes", number(process)},
          {"entry_bytes", number(entry)},
          {"optimum_bytes", best_page_bytes(process, entry)},
          {"rows", rows}};
}

Json huge_fill_json(const Locality& locality, Bytes page_size) {
  const auto [huge_pages, half_full] = locality.huge_fill;
  const std::uint64_t room = huge_pages * Locality::HugeFill::kPagesInHuge;
  return {{"size", number(page_size) * Locality::HugeFill::kPagesInHuge},
          {"pages", huge_pages},
          {"half_full", half_full},
          {"fill", ratio(locality.pages, room)},
          {"waste_bytes", (room - locality.pages) * number(page_size)}};
}

Json map_json(const AccessMap& map, const UntimedInput& input) {
  const auto band_json = [&](const AccessMap::Band& band) {
    return Json{{"first", input.name_of(band.first)},
                {"last", input.name_of(band.last)},
                {"pages", band.pages},
                {"touched", band.touched}};
  };
  return {{"references_per_column", map.references_per_column}, {"bands", array_of(map.bands, band_json)}};
}

std::vector<std::uint64_t> parse_windows(const std::string& text) {
  constexpr std::size_t kMostWindows = 1000;
  std::vector<std::uint64_t> windows = parse_count_list(text, 1, limits::kReferences);
  if (windows.size() > kMostWindows)
    throw InputError(fmt::format("{} is over {} windows; give fewer", quote(text), kMostWindows));
  return windows;
}

Bytes parse_entry_size(const std::string& text) {
  const Bytes size = parse_bytes(text);
  if (size < Bytes{1} || size > Bytes{1024}) throw InputError(fmt::format("{} is not from 1 B to 1 KiB", quote(text)));
  return size;
}

int run_inspect(const Arguments& arguments) {
  const Bytes page_size = arguments.parse("--page-size", "4KiB", parse_any_page_size);
  const Bytes entry = arguments.parse("--entry-size", "8", parse_entry_size);
  const std::vector<std::uint64_t> windows = arguments.parse("--window", "4", parse_windows);
  if (arguments.has("--csv") && !arguments.has("--html") &&
      (arguments.has("--window") || arguments.has("--entry-size"))) {
    throw InputError("--csv prints the lifetime curve, which --window and --entry-size do not change; use --json");
  }
  UntimedInput input(arguments, "inspect");
  input.expect_readings(1);
  const Locality locality =
      measure_locality(*input.source(page_size)(), arguments.has("--window") ? windows : std::vector<std::uint64_t>());
  const std::uint64_t footprint = locality.pages * number(page_size);
  Json result = input.heading();
  result.update(Json{{"references", locality.references},
                     {"pages", locality.pages},
                     {"page_size", number(page_size)},
                     {"footprint_bytes", footprint},
                     {"processes", locality.processes},
                     {"loads", locality.loads},
                     {"stores", locality.stores},
                     {"fetches", locality.fetches},
                     {"written_pages", locality.written_pages},
                     {"pages_for_half", locality.pages_for_half}});
  add_curves(result, locality);
  if (!locality.short_string.empty()) result["working_sets"] = sets_json(locality, windows, input);
  result["page_overhead"] = overhead_json(Bytes{footprint / std::max<std::uint64_t>(locality.processes, 1)}, entry);
  result["access_map"] = map_json(locality.map, input);
  result["huge_pages"] = huge_fill_json(locality, page_size);
  input.deliver(
      result, "lifetime", [&] { return inspect_text(result); }, [&] { return inspect_report(result); });
  return 0;
}

}  // namespace

Command inspect_command() {
  return {"inspect",
          "Measure a trace's locality: footprint, reuse, working sets, lifetime",
          {"pagelab inspect gcc.trace.xz", R"(pagelab inspect --refs "a b a c g a f c g a f d b g" --window 4)",
           "pagelab inspect -- sort words.txt"},
          with_program(UntimedInput::parameters(
              {{"--window", "LIST", "Working-set windows, in references (default: 1, 2, 5, 10 and so on)"},
               {"--page-size", "SIZE", "The page size for a trace of addresses (default: 4KiB)"},
               {"--entry-size", "SIZE", "A page-table entry, for the overhead of page sizes (default: 8B)"}},
              "the lifetime curve")),
          run_inspect};
}

}  // namespace pagelab::cli
