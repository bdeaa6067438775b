// What a trace format provides. A new format is one file here, its declaration below, and one row in registry.cpp.
#pragma once

#include <pagelab/options.h>

#include <functional>

#include "workloads/traces/input/byte_source.h"
#include "workloads/traces/metadata.h"
#include "workloads/traces/record.h"
#include "workloads/traces/text/sample.h"

namespace pagelab {

/// How one trace is to be read.
struct Interpretation {
  std::string description;
  Unit unit = Unit::addresses;
  bool carries_processes = false;
  bool is_decimal = false;  ///< whether its numbers are text in base 10
  std::function<std::unique_ptr<RecordSource>(std::unique_ptr<Lookahead>, TraceMetadata&)> records;

  /// Optional: a quicker way to the references than through the records.
  std::function<std::unique_ptr<ReferenceSource>(std::unique_ptr<Lookahead>, TraceMetadata&, PageSize)> references;

  /// Other readings that the evidence allows, each with the option that chooses it. They become warnings.
  std::vector<std::string> doubts;

  /// The same for another format, which matters only if the user named none.
  std::optional<std::string> doubt_of_format;

  TraceExtras extras;
};

struct Format {
  std::string_view name;
  std::string_view summary;
  std::string_view options;  ///< the keys that it takes, joined by commas
  bool is_text;
  bool (*matches)(const Sample&);
  Interpretation (*interpret)(const Sample&, Options&);
};

Format pgt_format();
Format champsim_format();
Format cloudsuite_format();
Format oracle_general_format();
Format dynamorio_format();
Format lackey_format();
Format events_format();
Format csv_format();
Format pin_format();
Format addresses_format();
Format ramulator_format();
Format dinero_format();
Format process_pages_format();
Format pages_format();

/// Every format, in the order in which they are tried.
std::span<const Format> formats();

/// Sets Record::starts_instruction: on fetches, and on everything in a trace without fetches. A stream cannot be
/// searched to its end, so a trace is without fetches until one shows in the block at hand.
std::unique_ptr<RecordSource> with_instructions(std::unique_ptr<RecordSource> records, TraceMetadata& metadata);

}  // namespace pagelab
