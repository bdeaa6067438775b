// An operation and an address in either order, perhaps with a third column: `0041f7a0 R`, `l 0x1fffff58 1`.
#include <fmt/format.h>
#include <algorithm>
#include <bit>

#include "base/names.h"
#include "workloads/traces/text/rows.h"

namespace pagelab {
namespace {

enum class Third { process, size, ignore };

struct ThirdChoice {
  std::string_view name;
  Third third;
  std::string_view reading;
};

constexpr ThirdChoice kThirds[] = {{"process", Third::process, "is the process"},
                                   {"size", Third::size, "is the size"},
                                   {"ignore", Third::ignore, "is ignored"}};

bool is_operation(std::string_view token) { return parse_operation(token).has_value(); }

std::optional<std::size_t> operation_column(const Sample& sample) {
  for (std::size_t index = 0; index < std::min<std::size_t>(sample.usual_width(), 3); ++index) {
    const Fields column = sample.column(index);
    if (2 * static_cast<std::size_t>(std::ranges::count_if(column, is_operation)) >= column.size()) return index;
  }
  return std::nullopt;
}

/// Of two columns, the one in hexadecimal, or else the one that is clearly more varied or longer.
std::optional<std::size_t> address_column(const Sample& sample, std::size_t first, std::size_t second) {
  const Fields one = sample.column(first);
  const Fields other = sample.column(second);
  if (are_hexadecimal(one) != are_hexadecimal(other)) return are_hexadecimal(one) ? first : second;
  if (are_numbers(one) != are_numbers(other)) return are_numbers(one) ? first : second;
  const auto is_short = [](const Fields& column) {
    return mostly(column, [](std::string_view token) { return token.size() <= 2; });
  };
  const std::size_t in_one = count_distinct(one);
  const std::size_t in_other = count_distinct(other);
  if (in_other <= 64 && (in_one > 2 * in_other || (is_short(other) && !is_short(one)))) return first;
  if (in_one <= 64 && (in_other > 2 * in_one || (is_short(one) && !is_short(other) && in_one < one.size())))
    return second;
  return std::nullopt;
}

/// Processes run for a while each, sizes are small powers of two, and counts of instructions are neither.
Third judge_third(const Fields& column, bool comes_first, const Fields& operations) {
  constexpr std::size_t kShortestTurn = 8;
  std::uint64_t largest = 0;
  bool are_powers = true;
  bool has_zero = false;
  std::size_t turns = 0;
  for (std::size_t i = 0; i < column.size(); ++i) {
    const std::uint64_t value = parse_number(column[i], 10).value_or(1);
    largest = std::max(largest, value);
    are_powers = are_powers && std::has_single_bit(value);
    has_zero = has_zero || value == 0;
    turns += i == 0 || column[i] != column[i - 1] ? 1 : 0;
  }
  const std::size_t distinct = count_distinct(column);
  if (comes_first)
    return 2 * distinct <= column.size() && turns >= distinct && distinct <= 256 ? Third::process : Third::ignore;
  const bool has_fetches = std::ranges::any_of(
      operations, [](std::string_view token) { return parse_operation(token) == Operation::fetch; });
  if (!has_zero && largest >= 4 && largest <= 64 && (are_powers || has_fetches)) return Third::size;
  if (column.size() >= kShortestTurn * turns || (has_zero && largest == 1)) return Third::process;
  return Third::ignore;
}

/// Why an ignored third column may matter, if it may.
std::optional<std::string> doubt_of_ignoring(const Sample& sample, std::size_t third, Unit unit) {
  const Fields column = sample.column(third);
  const auto is_size = [](std::string_view token) {
    const std::uint64_t value = parse_number(token, 10).value_or(0);
    return value >= 4 && (std::has_single_bit(value) || value % 512 == 0);
  };
  if (third > 0 && (sample.role_at(third) == Role::size || mostly(column, is_size))) {
    return fmt::format(
        "column {} is ignored; if it holds the size of each access, add {}--format addresses:third=size, and else "
        "third=ignore",
        third + 1, unit == Unit::addresses ? "" : "--addresses ");
  }
  // A count of the instructions between two accesses is often 0.
  if (!may_be_processes(column) || (third > 0 && std::ranges::count(column, "0") > 0)) return std::nullopt;
  return fmt::format(
      "column {} is ignored, so all lines are one process; if it holds process ids, add --format "
      "addresses:third=process, and else third=ignore",
      third + 1);
}

/// Settles which of the two columns beside the operation is the address, and what the other is.
std::string place_third(const Sample& sample, Options& options, std::size_t third, RowLayout& layout) {
  const auto asked = options.text("third");
  Third reading = asked ? find_named(kThirds, "third column", *asked).third
                        : judge_third(sample.column(third), third == 0, sample.column(layout.operation.value_or(0)));
  layout.has_named_processes = !are_numbers(sample.column(third));
  if (!asked && (layout.has_named_processes || sample.role_at(third) == Role::process)) reading = Third::process;
  if (!asked && sample.role_at(third) == Role::size) reading = Third::size;
  if (reading == Third::size && layout.notation.unit() != Unit::addresses) {
    if (asked) throw InputError("only addresses have sizes; add unit=addresses, or use third=ignore");
    reading = Third::ignore;
  }
  (reading == Third::process ? layout.process : reading == Third::size ? layout.size : layout.number) = third;
  std::vector<std::string_view> others;
  std::string note;
  for (const ThirdChoice& choice : kThirds) {
    if (choice.third == reading) note = fmt::format("; column {} {}", third + 1, choice.reading);
    if (choice.third != reading) others.push_back(choice.name);
  }
  return asked ? note : fmt::format("{} (else --format addresses:third={})", note, fmt::join(others, " or ="));
}

bool has_operations_and_addresses(const Sample& sample) {
  const std::size_t width = sample.usual_width();
  const auto operation = operation_column(sample);
  if (width < 2 || width > 3 || !operation) return false;
  const bool may_be_names =
      width == 2 && sample.rows().size() >= 3 && std::ranges::all_of(sample.column(*operation), is_operation);
  bool has_free_column = false;
  for (std::size_t index = 0; index < width; ++index) {
    const std::optional<Role> role = sample.role_at(index);
    has_free_column = has_free_column || (index != *operation && role != Role::process && role != Role::size);
    const bool may_name_processes = width == 3 && index == 0;
    if (index != *operation && !are_numbers(sample.column(index)) && !may_be_names && !may_name_processes) return false;
  }
  return has_free_column;
}

Interpretation interpret_addresses(const Sample& sample, Options& options) {
  const std::size_t width = std::clamp<std::size_t>(sample.usual_width(), 2, 3);
  const std::size_t operation = operation_column(sample).value_or(0);
  std::size_t where = operation == 0 ? 1 : 0;
  if (width == 3) {
    const auto chosen = address_column(sample, where, operation == 2 ? 1 : 2);
    if (!chosen && operation != 0) {
      throw InputError(fmt::format(
          "two columns could each be the address; name them, as in --format csv:process=1:address={0}:op={1}, or "
          "without processes csv:address={0}:op={1} or csv:page=1:op={1}",
          operation == 2 ? 2 : 3, operation + 1));
    }
    where = chosen.value_or(where);
  }
  const NotationHints hints{.format = "addresses", .has_operations = true, .are_addresses = sample.expects_addresses()};
  RowLayout layout{.notation = Notation(sample.column(where), hints, options),
                   .start = sample.start_of(sample.body()),
                   .least_fields = width,
                   .most_fields = width,
                   .where = where,
                   .operation = operation};
  const auto good = std::ranges::find(sample.rows(), width, [](const Sample::Line* row) { return row->tokens.size(); });
  layout.example = good == sample.rows().end() ? "R 0041f7a0" : (*good)->text;
  const std::string third = width == 3 ? place_third(sample, options, 3 - operation - where, layout) : "";
  Interpretation interpretation =
      interpret_rows(layout, fmt::format("addresses: operations with {}{}{}", layout.notation.description(), third,
                                         sample.skipped_note(sample.body(), "addresses")));
  if (layout.number && !options.text("third")) {
    if (const auto doubt = doubt_of_ignoring(sample, *layout.number, layout.notation.unit()))
      interpretation.doubts.push_back(*doubt);
  }
  return interpretation;
}

}  // namespace

Format addresses_format() {
  return {"addresses",
          "An operation and an address in either order: `0041f7a0 R`, `l 0x1fffff58 1`",
          "unit, radix, third, skip",
          true,
          has_operations_and_addresses,
          interpret_addresses};
}

}  // namespace pagelab
