// The output of Pin's pinatrace tool: `0x7f85d3b852d3: W 0x7fffc7177908`, perhaps with a size and a value.
#include <algorithm>

#include "workloads/traces/text/rows.h"

namespace pagelab {
namespace {

bool is_pin_log(const Sample& sample) {
  return mostly(sample.rows(), [](const Sample::Line* row) {
    const Fields& tokens = row->tokens;
    return tokens.size() >= 3 && tokens[0].ends_with(':') && parse_operation(tokens[1]) &&
           (has_hex_prefix(tokens[0]) || tokens[0].size() > 6);
  });
}

/// The instruction's own address is no reference: the log leaves out instructions that touch no data.
Interpretation interpret_pin(const Sample& sample, Options&) {
  const bool has_sizes = sample.usual_width() > 3;
  const RowLayout layout{.notation = Notation(Unit::addresses, 16),
                         .start = sample.start_of(sample.body()),
                         .least_fields = has_sizes ? 4U : 3U,
                         .most_fields = 5,
                         .where = 2,
                         .operation = 1,
                         .size = 3,
                         .number = 0,
                         .example = has_sizes ? "0x4005b6: W 0x7ffc7908 8" : "0x4005b6: W 0x7ffc7908"};
  return interpret_rows(layout, std::string("pin: Pin's loads and stores, ") + (has_sizes ? "with" : "without") +
                                    " sizes" + sample.skipped_note(sample.body(), "pin"));
}

}  // namespace

Format pin_format() {
  return {"pin",        "Pin's pinatrace: `0x4005b6: W 0x7ffc7908`, with or without sizes", "skip", true, is_pin_log,
          interpret_pin};
}

}  // namespace pagelab
