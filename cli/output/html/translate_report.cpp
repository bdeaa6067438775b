#include "cli/output/html/translate_report.h"

#include <fmt/format.h>

#include <map>

#include "base/names.h"

namespace pagelab::cli {
namespace {

constexpr std::size_t kMostDrawnAddresses = 200;
constexpr std::size_t kMostDrawnWays = 16;
constexpr std::size_t kMostDrawnFrames = 24;

Json fields_data(const std::vector<BitField>& fields) {
  Json all = Json::array();
  for (const BitField& field : fields)
    all.push_back({{"name", field.name}, {"bits", field.bits}, {"value", field.value}});
  return all;
}

/// A large set shows its first ways, and the one that matches.
Json ways_data(const TranslationWords& words, const TranslatedAddress& row) {
  Json ways = Json::array();
  for (const TlbLine& way : row.tlb_ways) {
    if (ways.size() >= kMostDrawnWays && way.page != row.page) continue;
    ways.push_back({{"page", words.page(way.page)}, {"frame", number(way.frame)}, {"matches", way.page == row.page}});
  }
  return ways;
}

/// The frames in use once the address has its page; of many, those around its own.
Json memory_data(const TranslationWords& words, const std::map<Frame, Page>& memory, Frame own) {
  auto first = memory.size() > kMostDrawnFrames ? memory.find(own) : memory.begin();
  for (std::size_t i = 0; i < kMostDrawnFrames / 2 && first != memory.begin(); ++i) --first;
  Json frames = Json::array();
  for (auto at = first; at != memory.end() && frames.size() < kMostDrawnFrames; ++at)
    frames.push_back({{"frame", number(at->first)}, {"page", words.page(at->second)}, {"matches", at->first == own}});
  return frames;
}

Json path_data(const TranslationWords& words, const TranslatedAddress& row, const std::map<Frame, Page>& memory) {
  Json stages = Json::array();
  for (const Stage& stage : words.stages(row))
    stages.push_back({{"name", stage.name}, {"text", printable(fmt::format("{}", fmt::join(stage.sentences, " ")))}});
  return {{"title", words.title(row)},
          {"stages", stages},
          {"virtual", fields_data(words.virtual_fields(row))},
          {"page", words.page(row.page)},
          {"set", row.tlb_set ? Json(*row.tlb_set) : Json()},
          {"hit", row.tlb_hit},
          {"ways", ways_data(words, row)},
          {"walk", words.walk_findings(row)},
          {"fault", row.fault},
          {"source", row.read_from_disk ? "disk" : "zeros"},
          {"victim", row.victim ? Json(words.page(*row.victim)) : Json()},
          {"written", row.victim_written},
          {"physical", fields_data(words.physical_fields(row))},
          {"address", words.numeral(row.physical)},
          {"memory", memory_data(words, memory, row.frame)},
          {"resident", memory.size()}};
}

}  // namespace

Report translate_report(const TranslationWords& words, const Json& result) {
  Report report{.command = "translate",
                .finding = words.totals(),
                .setting = fmt::format("{}", fmt::join(words.machine(), " ")),
                .notes = result["notes"]};
  std::map<Frame, Page> memory;
  for (const GivenPage& given : words.given.pages) memory[given.frame] = given.page;
  for (const TranslatedAddress& row : words.translated.rows) {
    if (report.paths.size() == kMostDrawnAddresses) {
      report.notes.push_back(fmt::format("Only the first {} addresses are drawn.", kMostDrawnAddresses));
      break;
    }
    memory[row.frame] = row.page;
    report.paths.push_back(path_data(words, row, memory));
  }
  Listing formulas{"Effective access time by the textbook's formula"};
  for (const std::string& line : words.formulas()) formulas.rows.push_back({line});
  report.listings = {words.address_table(),
                     words.page_table(),
                     words.tlb_table(),
                     {"Free frames at the end", {}, {{words.free_frames()}}},
                     formulas};
  return report;
}

}  // namespace pagelab::cli
