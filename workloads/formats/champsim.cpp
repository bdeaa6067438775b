// ChampSim's instruction traces.
#include "workloads/formats/fixed_records.h"

namespace pagelab {
namespace {

/// The instruction's address at 0, two branch flags at 8, two stores at 16 and four loads at 32; 0 is unused.
struct ChampSimLayout {
  static constexpr std::string_view kName = "ChampSim";
  static constexpr std::size_t kSize = 64;
  static constexpr std::size_t kMostRecords = 7;

  static bool is_sound(const char* entry) {
    return little_endian<std::uint64_t>(entry) != 0 && ((entry[8] | entry[9]) & ~1) == 0;
  }

  static Record* parse(const char* entry, Record* out) {
    const auto take = [&](std::size_t offset, Access access) {
      *out = {.where = little_endian<std::uint64_t>(entry + offset), .access = access};
      out += out->where != 0 ? 1 : 0;
    };
    take(0, Access::fetch);
    for (const std::size_t offset : {32, 40, 48, 56}) take(offset, Access::load);
    for (const std::size_t offset : {16, 24}) take(offset, Access::store);
    return out;
  }
};

Interpretation interpret_champsim(const Sample&, Options&) {
  return {.description = "champsim: ChampSim's instructions, each a fetch, its loads and its stores",
          .records = FixedRecords<ChampSimLayout>::open};
}

}  // namespace

Format champsim_format() {
  return {"champsim", "ChampSim's binary records of 64 bytes", "",
          false,      FixedRecords<ChampSimLayout>::matches,   interpret_champsim};
}

}  // namespace pagelab
