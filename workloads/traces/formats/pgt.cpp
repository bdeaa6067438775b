// pagelab's own format, whose code is in workloads/traces/pgt/.
#include "base/names.h"
#include "base/units.h"
#include "workloads/traces/formats/format.h"
#include "workloads/traces/pgt/reader.h"

namespace pagelab {
namespace {

bool is_pgt_file(const Sample& sample) { return pgt::has_signature(sample.bytes()); }

Interpretation interpret_pgt(const Sample& sample, Options&) {
  const pgt::Header header = pgt::read_header(sample.bytes());
  const char* const kUnits[] = {"addresses", "page numbers", "page names"};
  return {.description = std::string("pgt: ") + kUnits[static_cast<int>(header.unit)] +
                         (header.carries_processes ? " with process ids" : "") +
                         (header.extras.has_events ? " and events" : "") +
                         (header.extras.is_condensed ? ", condensed" : "") +
                         (header.origin.empty() ? "" : ", " + printable(header.origin)) +
                         (header.extras.cpu_time ? ", timed at " + format_duration(*header.extras.cpu_time) : ""),
          .unit = header.unit,
          .carries_processes = header.carries_processes,
          .records = pgt::read_records,
          .references = pgt::read_references,
          .extras = header.extras};
}

}  // namespace

Format pgt_format() {
  return {"pgt",        "pagelab's own, small and quick; `convert` and `record` write it", "", false, is_pgt_file,
          interpret_pgt};
}

}  // namespace pagelab
