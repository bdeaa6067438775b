// Dinero IV's two text formats. Traditional `din` has a digit and an address, as in `2 408ed4`. The extended one has a
// letter, an address and a size, as in `r 1cfe8 20`. All numbers are hexadecimal, and the rest of a line is a comment.
#include <algorithm>
#include <bit>

#include "workloads/traces/text/rows.h"

namespace pagelab {
namespace {

bool has_dinero_name(const Sample& sample) {
  const std::string name = std::string(sample.file_name()) + ".";
  return name.find(".din.") != std::string::npos || name.find(".xdin.") != std::string::npos;
}

bool has_labels(const Sample& sample, OperationCodes codes, std::size_t fields) {
  return mostly(sample.rows(), [&](const Sample::Line* row) {
    return row->tokens.size() >= fields && parse_operation(row->tokens[0], codes);
  });
}

bool has_label_among(const Sample& sample, std::string_view labels) {
  return std::ranges::any_of(sample.column(0), [&](std::string_view label) {
    return label.size() == 1 && labels.find(label) != std::string_view::npos;
  });
}

bool has_other_than_digits(const Fields& numbers) { return !std::ranges::all_of(numbers, is_decimal); }

/// Whether a line has what the format `addresses` would refuse: a label for the cache, or a size such as `1c`.
bool is_surely_extended(const Sample& sample) {
  const auto has_letters = [](std::string_view size) {
    return !is_decimal(size) && !has_hex_prefix(size) && parse_number(size, 16);
  };
  return has_label_among(sample, "cv") || std::ranges::any_of(sample.column(2), has_letters);
}

bool are_powers_of_two(const Fields& sizes, unsigned radix) {
  return std::ranges::all_of(
      sizes, [&](std::string_view size) { return std::has_single_bit(parse_number(size, radix).value_or(0)); });
}

/// Many traces look like `r 1cfe8 4`. One is Dinero's only on evidence: its labels are small letters, and it has an `m`
/// or sizes such as 10 and 20, which are round only in hexadecimal.
bool looks_extended(const Sample& sample) {
  const Fields addresses = sample.column(1);
  const Fields sizes = sample.column(2);
  const auto is_size = [](std::string_view size) { return size.size() <= 4 && parse_number(size, 16); };
  if (!are_numbers(addresses) || !mostly(sizes, is_size) || sample.title() != nullptr) return false;
  if (has_label_among(sample, "RWIMCV") || (!are_hexadecimal(addresses) && !has_label_among(sample, "cv")))
    return false;
  if (is_surely_extended(sample)) return true;
  const bool are_round_in_hex = are_powers_of_two(sizes, 16);
  const bool are_round_in_decimal = are_powers_of_two(sizes, 10);
  if (are_round_in_hex != are_round_in_decimal) return are_round_in_hex;
  return has_label_among(sample, "m") && !mostly(addresses, has_hex_prefix);
}

/// `1 0x5000 R` has a process in front, and no label.
bool looks_traditional(const Sample& sample) {
  if (mostly(sample.rows(),
             [](const Sample::Line* row) { return row->tokens.size() == 3 && parse_operation(row->tokens[2]); }))
    return false;
  const Fields addresses = sample.column(1);
  const bool are_long = mostly(addresses, [](std::string_view token) { return token.size() >= 4; });
  const bool are_few = count_distinct(addresses) < 8 && sample.usual_width() == 2;
  return sample.usual_width() <= 3 && are_numbers(addresses) && (are_hexadecimal(addresses) || (are_long && are_few));
}

bool is_dinero_trace(const Sample& sample) {
  if (has_labels(sample, OperationCodes::dinero_letters, 3)) return has_dinero_name(sample) || looks_extended(sample);
  return has_labels(sample, OperationCodes::dinero, 2) && (has_dinero_name(sample) || looks_traditional(sample));
}

Interpretation interpret_extended(const Sample& sample) {
  const RowLayout layout{.notation = Notation(Unit::addresses, 16),
                         .start = sample.start_of(sample.body()),
                         .least_fields = 3,
                         .most_fields = SIZE_MAX,
                         .where = 1,
                         .operation = 0,
                         .size = 2,
                         .codes = OperationCodes::dinero_letters,
                         .size_radix = 16,
                         .example = "r 1cfe8 20"};
  Interpretation interpretation =
      interpret_rows(layout, "dinero: labels (r and m load, w store, i fetch) with hexadecimal addresses and sizes" +
                                 sample.skipped_note(sample.body(), "dinero"));
  if (!has_dinero_name(sample) && !is_surely_extended(sample)) {
    interpretation.doubt_of_format =
        "this was read as Dinero IV does, with hexadecimal sizes in column 3 and m as a read; confirm with --format "
        "dinero, or choose --format addresses:third=size or addresses:third=process";
  }
  return interpretation;
}

Interpretation interpret_traditional(const Sample& sample) {
  const RowLayout layout{.notation = Notation(Unit::addresses, 16),
                         .start = sample.start_of(sample.body()),
                         .least_fields = 2,
                         .most_fields = SIZE_MAX,
                         .where = 1,
                         .operation = 0,
                         .codes = OperationCodes::dinero,
                         .example = "2 408ed4"};
  Interpretation interpretation =
      interpret_rows(layout,
                     "dinero: labels (0 and 3 load, 1 store, 2 fetch) with hexadecimal addresses (if column 1 is the "
                     "process, --format csv:process=1:address=2)" +
                         sample.skipped_note(sample.body(), "dinero"));
  // A real trace has letters in its addresses, and it has reads.
  const bool has_letters = has_other_than_digits(sample.column(1));
  if (!has_dinero_name(sample) && (!has_letters || !has_label_among(sample, "0"))) {
    interpretation.doubt_of_format = std::string(
                                         "column 1 was read as Dinero's operations, and column 2 as hexadecimal "
                                         "addresses; if column 1 is the process, add --format csv:process=1:") +
                                     (has_letters ? "address" : "page") + "=2, and else confirm with --format dinero";
  }
  if (sample.usual_width() > 2 && mostly(sample.column(2), is_decimal)) {
    interpretation.doubts.emplace_back(
        "column 3 is ignored, as Dinero IV ignores it; if it holds the size of each access, add --format "
        "csv:op=1:address=2:size=3:radix=16");
  }
  return interpretation;
}

Interpretation interpret_dinero(const Sample& sample, Options&) {
  return has_labels(sample, OperationCodes::dinero_letters, 1) ? interpret_extended(sample)
                                                               : interpret_traditional(sample);
}

}  // namespace

Format dinero_format() {
  return {"dinero",        "Dinero IV: `2 408ed4` (0 load, 1 store, 2 fetch), or `r 1cfe8 20` with a size",
          "skip",          true,
          is_dinero_trace, interpret_dinero};
}

}  // namespace pagelab
