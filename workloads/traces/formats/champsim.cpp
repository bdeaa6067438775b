// ChampSim's instruction traces, in its usual records and in those of its CloudSuite traces.
#include "workloads/traces/formats/fixed_records.h"

namespace pagelab {
namespace {

/// The instruction's address is at 0, and two branch flags are at 8. After the registers come the addresses of
/// `kStores` stores and of four loads, where 0 means unused.
template <std::size_t kBytes, std::size_t kFirstStore, std::size_t kStores>
struct InstructionLayout {
  static constexpr std::string_view kName = "ChampSim";
  static constexpr std::size_t kSize = kBytes;
  static constexpr std::size_t kOperands = kStores + 4;
  static constexpr std::size_t kMostRecords = 1 + kOperands;

  static std::uint64_t operand(const char* entry, std::size_t index) {
    return little_endian<std::uint64_t>(entry + kFirstStore + 8 * index);
  }

  static bool is_sound(const char* entry) {
    return little_endian<std::uint64_t>(entry) != 0 && ((entry[8] | entry[9]) & ~1) == 0;
  }

  /// Hardly any instruction uses all its operands, whereas a plain array of keys leaves no such gaps.
  static bool is_typical(const char* entry) {
    std::size_t unused = 0;
    for (std::size_t i = 0; i < kOperands; ++i) unused += operand(entry, i) == 0 ? 1 : 0;
    return unused >= 2;
  }

  static Record* parse(const char* entry, Record* out) {
    const auto take = [&](std::uint64_t address, Access access) {
      *out = {.where = address, .access = access};
      out += address != 0 ? 1 : 0;
    };
    take(little_endian<std::uint64_t>(entry), Access::fetch);
    for (std::size_t i = kStores; i < kOperands; ++i) take(operand(entry, i), Access::load);
    for (std::size_t i = 0; i < kStores; ++i) take(operand(entry, i), Access::store);
    return out;
  }
};

using ChampSimRecords = FixedRecords<InstructionLayout<64, 16, 2>>;

/// These end in two bytes for address spaces, which are not used.
using CloudSuiteRecords = FixedRecords<InstructionLayout<96, 24, 4>>;

Interpretation interpret_champsim(const Sample&, Options&) {
  return {.description = "champsim: ChampSim's instructions, each a fetch, its loads and its stores",
          .records = ChampSimRecords::open};
}

Interpretation interpret_cloudsuite(const Sample&, Options&) {
  return {.description =
              "cloudsuite: ChampSim's CloudSuite instructions, each a fetch, its loads and its stores, as one process",
          .records = CloudSuiteRecords::open};
}

/// A single record of 96 bytes also passes for one of 64 with some bytes left over.
bool is_champsim_trace(const Sample& sample) {
  return ChampSimRecords::matches(sample) && !(sample.bytes().size() == 96 && CloudSuiteRecords::matches(sample));
}

}  // namespace

Format champsim_format() {
  return {"champsim", "ChampSim's binary records of 64 bytes", "", false, is_champsim_trace, interpret_champsim};
}

Format cloudsuite_format() {
  return {"cloudsuite",
          "ChampSim's binary records of 96 bytes, as in its CloudSuite traces",
          "",
          false,
          CloudSuiteRecords::matches,
          interpret_cloudsuite};
}

}  // namespace pagelab
