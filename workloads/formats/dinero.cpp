// Dinero's `din` format: a label (0 load, 1 store, 2 fetch) and a hexadecimal address. Anything after is a comment.
#include "workloads/text/rows.h"

namespace pagelab {
namespace {

/// Two columns of plain digits could as well be a process and a page, unless the file's name tells.
bool is_dinero_trace(const Sample& sample) {
  const bool has_labels = mostly(sample.rows(), [](const Sample::Line* row) {
    return row->tokens.size() >= 2 && parse_operation(row->tokens[0], OperationCodes::dinero);
  });
  if (!has_labels) return false;
  if (sample.file_name().ends_with(".din") || sample.file_name().find(".din.") != std::string_view::npos) return true;
  const Fields addresses = sample.column(1);
  const bool are_long = mostly(addresses, [](std::string_view token) { return token.size() >= 4; });
  const bool are_few = count_distinct(addresses) < 8 && sample.usual_width() == 2;
  return sample.usual_width() <= 3 && are_numbers(addresses) && (are_hexadecimal(addresses) || (are_long && are_few));
}

Interpretation interpret_dinero(const Sample& sample, Options&) {
  const RowLayout layout{.notation = Notation(Unit::addresses, 16),
                         .start = sample.start_of(sample.body()),
                         .least_fields = 2,
                         .most_fields = SIZE_MAX,
                         .where = 1,
                         .operation = 0,
                         .codes = OperationCodes::dinero,
                         .example = "2 408ed4"};
  return interpret_rows(layout,
                        "dinero: labels (0 load, 1 store, 2 fetch) with hexadecimal addresses (if column 1 is the "
                        "process, --format csv:process=1:address=2)" +
                            sample.skipped_note(sample.body(), "dinero"));
}

}  // namespace

Format dinero_format() {
  return {"dinero",        "Dinero: `2 408ed4`, where 0 is a load, 1 a store and 2 a fetch",
          "skip",          true,
          is_dinero_trace, interpret_dinero};
}

}  // namespace pagelab
