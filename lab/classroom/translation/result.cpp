#include "lab/classroom/translation/result.h"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/names.h"
#include "lab/machine/snapshot.h"
#include "lab/scenario/keys.h"

namespace pagelab {
namespace {

/// The keys that a translation follows. One that ends in a dot stands for its whole table.
constexpr std::string_view kFollowedKeys =
    "seed cpu.cycle cpu.instruction_time cpu.address_bits memory. tlb. page_table.levels page_table.split "
    "page_table.level_latency page_table.walk_cache page_table.rm_bits clock. disk. os.policy "
    "os.first_touch os.fault_cost os.interrupt_cost os.scan_cost os.copy_cost os.copy_size os.preload_tlb "
    "run.references "
    "process.name process.trace process.refs process.format process.addresses process.references";

template <class Owner>
void add_keys_left_out(const std::vector<Key<Owner>>& keys, const std::string& prefix, const Owner& owner,
                       std::vector<std::string>& left_out) {
  for (const Key<Owner>& key : keys) {
    const std::string name = prefix + key.name;
    const auto covers = [&](std::string_view followed) {
      return followed.ends_with('.') ? name.starts_with(followed) : name == followed;
    };
    if (std::ranges::none_of(split(kFollowedKeys, " "), covers) && key.get(owner) != key.get(Owner{}))
      left_out.push_back(name);
  }
}

template <class Value>
Json number_or_null(const std::optional<Value>& value) {
  return value ? Json(static_cast<std::uint64_t>(*value)) : Json();
}

Json translated_row(const TranslatedAddress& row) {
  const TimeParts& time = row.time;
  return {{"address", number(row.use.address)},
          {"access", name_of(row.use.access)},
          {"page", number(row.page)},
          {"offset", number(row.offset)},
          {"indices", row.indices},
          {"tlb_set", number_or_null(row.tlb_set)},
          {"tlb_hit", row.tlb_hit},
          {"tables_read", row.tables_read},
          {"fault", row.fault},
          {"victim", number_or_null(row.victim)},
          {"writes", row.writes},
          {"frame", number(row.frame)},
          {"physical", row.physical},
          {"time_ns", nanoseconds_json(time.total())},
          {"parts_ns",
           {{"instruction", nanoseconds_json(time.instruction)},
            {"tlb", nanoseconds_json(time.tlb)},
            {"walk", nanoseconds_json(time.walk)},
            {"memory", nanoseconds_json(time.memory)},
            {"kernel", nanoseconds_json(time.kernel)},
            {"disk", nanoseconds_json(time.disk)}}}};
}

void add_final_state(Json& result, const Translated& translated) {
  for (const char* list : {"page_table", "tlb", "free_frames"}) result[list] = Json::array();
  for (const PageTableLine& line : translated.page_table) {
    result["page_table"].push_back({{"page", number(line.page)},
                                    {"present", line.frame.has_value()},
                                    {"frame", number_or_null(line.frame)},
                                    {"referenced", line.referenced},
                                    {"modified", line.modified}});
  }
  for (const TlbLine& line : translated.tlb)
    result["tlb"].push_back(
        {{"tlb", line.tlb}, {"set", line.set}, {"page", number(line.page)}, {"frame", number(line.frame)}});
  for (const FrameRun& run : translated.free)
    result["free_frames"].push_back({{"first", number(run.first)}, {"last", number(run.last)}});
}

}  // namespace

TextbookEstimate::TextbookEstimate(const Scenario& scenario, const Translated& translated)
    : costs(AccessCosts::of(scenario)),
      hit_ratio(ratio(translated.rows.size() - translated.tlb_misses(), translated.rows.size())),
      fault_rate(ratio(translated.disk_reads(), translated.rows.size())) {}

std::vector<std::string> translation_caveats(const Scenario& scenario, const Translated& translated) {
  std::vector<std::string> caveats;
  std::vector<std::string> left_out;
  add_keys_left_out(scenario_keys(), "", scenario, left_out);
  for (const ProcessSpec& process : scenario.processes)
    add_keys_left_out(process_keys(), "process.", process, left_out);
  if (!left_out.empty()) {
    caveats.push_back(
        fmt::format("`translate` follows one process under plain demand paging, so these keys have no effect here: {}.",
                    fmt::join(left_out, ", ")));
  }
  if (scenario.hardware.disk.model == DiskKind::hdd && translated.disk_reads() + translated.disk_writes() > 0)
    caveats.emplace_back("Each transfer takes the hard disk's mean time here; `run` follows its arm and its platter.");
  const auto cleans = [](const TranslatedAddress& row) { return row.writes > (row.victim_written ? 1U : 0U); };
  if (std::ranges::any_of(translated.rows, cleans))
    caveats.emplace_back("The process waits for the writes that this policy starts; in `run` they go on behind it.");
  return caveats;
}

Json translation_json(const Scenario& scenario, const Translated& translated) {
  const TextbookEstimate estimate(scenario, translated);
  Json result{{"scenario", to_json(scenario)},
              {"index_bits", index_bits(scenario)},
              {"offset_bits", scenario.hardware.memory.page_size.offset_bits()},
              {"references", translated.rows.size()},
              {"faults", translated.faults()},
              {"disk_reads", translated.disk_reads()},
              {"disk_writes", translated.disk_writes()},
              {"tlb_misses", translated.tlb_misses()},
              {"tlb_hit_ratio", estimate.hit_ratio},
              {"time_ns", nanoseconds_json(translated.time())},
              {"textbook",
               {{"hit_ns", estimate.costs.hit_ns},
                {"miss_ns", estimate.costs.miss_ns},
                {"access_ns", estimate.access_ns()},
                {"p", estimate.fault_rate},
                {"fault_ns", estimate.costs.fault_ns},
                {"eat_ns", estimate.eat_ns()}}}};
  add_final_state(result, translated);
  Json& rows = result["rows"] = Json::array();
  for (const TranslatedAddress& row : translated.rows) rows.push_back(translated_row(row));
  return result;
}

}  // namespace pagelab
