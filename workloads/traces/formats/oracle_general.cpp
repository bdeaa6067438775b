// libCacheSim's oracleGeneral traces. Each object is one page, whatever its size.
#include "workloads/traces/formats/fixed_records.h"

namespace pagelab {
namespace {

/// Packed: a 32-bit time, a 64-bit object, a 32-bit size, and the 64-bit position of the object's next use.
struct OracleGeneralLayout {
  static constexpr std::string_view kName = "oracleGeneral";
  static constexpr std::size_t kSize = 24;
  static constexpr std::size_t kMostRecords = 1;

  /// "Never again" is -1 or the largest integer. A run of zeros is a hole in the file.
  static bool is_sound(const char* entry) {
    const auto next_use = static_cast<std::int64_t>(little_endian<std::uint64_t>(entry + 16));
    if (next_use == 0) return little_endian<std::uint32_t>(entry + 12) != 0;
    return next_use == INT64_MAX || (next_use >= -1 && next_use < std::int64_t{1} << 40);
  }

  /// Near the start of a trace, a next use is not billions of requests away. An array of 32-bit keys fails that, and
  /// one of 64-bit keys gives its objects no size.
  static bool is_typical(const char* entry) {
    const auto next_use = little_endian<std::uint64_t>(entry + 16);
    return little_endian<std::uint32_t>(entry + 12) != 0 && (next_use <= UINT32_MAX || next_use >= INT64_MAX);
  }

  static Record* parse(const char* entry, Record* out) {
    *out = {.where = little_endian<std::uint64_t>(entry + 4)};
    return out + 1;
  }
};

Interpretation interpret_oracle_general(const Sample&, Options&) {
  return {.description = "oracle-general: libCacheSim's requests, each a load of the object as one page",
          .unit = Unit::pages,
          .records = FixedRecords<OracleGeneralLayout>::open};
}

}  // namespace

Format oracle_general_format() {
  return {"oracle-general",
          "libCacheSim's oracleGeneral: binary records of 24 bytes",
          "",
          false,
          FixedRecords<OracleGeneralLayout>::matches,
          interpret_oracle_general};
}

}  // namespace pagelab
