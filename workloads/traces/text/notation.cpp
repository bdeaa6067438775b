#include "workloads/traces/text/notation.h"

#include <fmt/format.h>
#include <algorithm>

#include "base/errors.h"
#include "base/names.h"
#include "workloads/traces/text/sample.h"

namespace pagelab {
namespace {

/// If this many different numbers have no letter among their digits, they are not hexadecimal.
constexpr std::size_t kTellingValues = 32;

constexpr std::uint64_t kUsualPage = 4096;

bool has_hex_letters(std::string_view token) { return !is_decimal(token) && parse_number(token, 16); }

bool is_padded(std::string_view token) { return token.size() >= 5 && token.front() == '0' && is_decimal(token); }

/// Hexadecimal numbers are addresses if one lies beyond the first page, or if they have `0x` and operations. Decimal
/// ones are pages, unless they have operations and are either very large, or beyond the first page and aligned.
Unit unit_of_numbers(const Fields& values, unsigned radix, bool has_operations) {
  std::uint64_t largest = 0;
  std::size_t aligned = 0;
  for (const std::string_view token : values) {
    const std::uint64_t value = parse_number(token, radix).value_or(0);
    largest = std::max(largest, value);
    aligned += value % 4 == 0 ? 1 : 0;
  }
  const bool is_aligned = 10 * aligned >= 9 * values.size();
  const bool are_addresses = radix == 16
                                 ? largest >= kUsualPage || (has_operations && mostly(values, has_hex_mark))
                                 : has_operations && (largest >= 1U << 24 || (largest >= kUsualPage && is_aligned));
  return are_addresses ? Unit::addresses : Unit::pages;
}

std::optional<Unit> unit_option(Options& options) {
  struct Choice {
    std::string_view name;
    Unit unit;
  };
  constexpr Choice kUnits[] = {{"addresses", Unit::addresses}, {"pages", Unit::pages}, {"names", Unit::names}};
  const auto text = options.text("unit");
  return text ? std::optional(find_named(kUnits, "unit", *text).unit) : std::nullopt;
}

std::optional<unsigned> radix_option(Options& options) {
  const auto text = options.text("radix");
  if (!text) return std::nullopt;
  if (*text == "16" || same_name(*text, "hex")) return 16;
  if (*text == "10" || same_name(*text, "decimal")) return 10;
  throw InputError(fmt::format("the radix is {}; give 10 or 16", quote(*text)));
}

}  // namespace

Access take_write_mark(std::string_view& token) {
  if (token.size() > 1 && token.back() == '.') token.remove_suffix(1);
  if (token.size() < 2) return Access::load;
  const char mark = lower_case(token.back());
  const bool has_colon = token.size() > 2 && token[token.size() - 2] == ':';
  if (mark == '*') {
    token.remove_suffix(1);
    return Access::store;
  }
  if ((mark != 'w' && mark != 'r') || !(has_colon || is_digit(token.front()) || is_digit(token[token.size() - 2]))) {
    return Access::load;
  }
  token.remove_suffix(has_colon ? 2 : 1);
  return mark == 'w' ? Access::store : Access::load;
}

bool are_numbers(const Fields& values) {
  const auto is_plain_number = [](std::string_view token) {
    return !token.empty() && (is_digit(token.front()) || (token.size() >= 4 && parse_number(token, 16)));
  };
  const auto count = static_cast<std::size_t>(std::ranges::count_if(values, is_plain_number));
  const bool may_all_be_hex =
      std::ranges::all_of(values, [](std::string_view token) { return parse_number(token, 16).has_value(); });
  const auto shows_hex = [](std::string_view token) { return is_digit(token.front()) && has_hex_letters(token); };
  return 2 * count >= values.size() || (may_all_be_hex && std::ranges::any_of(values, shows_hex));
}

bool are_hexadecimal(const Fields& values) {
  if (mostly(values, has_hex_mark)) return true;
  Fields bare;
  std::ranges::remove_copy_if(values, std::back_inserter(bare), has_hex_mark);
  Fields lettered;
  std::ranges::copy_if(bare, std::back_inserter(lettered), has_hex_letters);
  const bool looks_padded = std::ranges::any_of(bare, is_padded);
  if (lettered.empty()) return looks_padded && count_distinct(bare) < kTellingValues;
  // A few letters among many decimal numbers are slips, to be reported. So are lone ones: `1 2 b 4`.
  const bool has_long = std::ranges::any_of(lettered, [](std::string_view token) { return token.size() > 1; });
  if (!has_long) return count_distinct(lettered) >= 3;
  return looks_padded || count_distinct(lettered) >= 3 || 4 * lettered.size() >= bare.size() ||
         (count_distinct(bare) < kTellingValues &&
          mostly(bare, [](std::string_view token) { return token.size() >= 4; }));
}

bool may_be_processes(const Fields& column) {
  constexpr std::size_t kShortColumn = 8;
  const std::size_t distinct = count_distinct(column);
  return distinct > 1 && (column.size() < kShortColumn ? distinct < column.size() : 2 * distinct <= column.size());
}

std::size_t count_distinct(Fields values) {
  std::ranges::sort(values);
  return std::unique(values.begin(), values.end()) - values.begin();
}

Notation::Notation(const Fields& values, const NotationHints& hints, Options& options)
    : unit_(Unit::names), radix_(10), format_(hints.format), ignores_case_(hints.ignores_case) {
  const std::optional<unsigned> radix = radix_option(options);
  std::optional<Unit> asked = unit_option(options);
  if (!asked && hints.are_addresses) asked = Unit::addresses;
  const std::optional<Unit> unit = asked ? asked : hints.unit;
  if (unit == Unit::names && radix) throw InputError("names have no radix; remove that option");
  if (unit == Unit::names || (!asked && !radix && unit != Unit::addresses && !are_numbers(values))) {
    takes_any_name_ = unit.has_value();
    description_ = "page names";
    return;
  }
  radix_ = radix ? *radix : are_hexadecimal(values) ? 16 : 10;
  unit_ = unit ? *unit : unit_of_numbers(values, radix_, hints.has_operations);
  const bool is_addresses = unit_ == Unit::addresses;
  description_ =
      fmt::format("{} {}", radix_ == 16 ? "hexadecimal" : "decimal", is_addresses ? "addresses" : "page numbers");

  // Which pages are the same does not depend on the radix of their numbers.
  std::vector<std::string> others;
  if (!unit) others.emplace_back(is_addresses ? "unit=pages" : "unit=addresses");
  if (!radix && is_addresses && std::ranges::none_of(values, has_hex_letters)) {
    others.emplace_back(radix_ == 16 ? "radix=10" : "radix=16");
  }
  if (!others.empty()) description_ += fmt::format(" (else --format {}:{})", format_, fmt::join(others, " or :"));
}

std::uint64_t Notation::read_name(std::string_view token, Labels& names) const {
  const auto fits_name = [](char c) { return is_letter(c) || is_digit(c) || c == '_'; };
  const bool is_plain = !token.empty() && !is_digit(token.front()) && std::ranges::all_of(token, fits_name);
  if (!takes_any_name_ && (!is_plain || printable(token) != token)) {
    throw InputError(
        fmt::format("{} is unlike the page names around it, which are letters and then any digits; mend it, "
                    "or take every word as a name with --format {}:unit=names",
                    quote(token), format_));
  }
  if (!ignores_case_) return names.index_of(token);
  std::string key(token);
  std::ranges::transform(key, key.begin(), lower_case);
  return names.index_of(key, token);
}

void Notation::refuse_number(std::string_view token) const {
  const std::string_view what = unit_ == Unit::addresses ? "address" : "page number";
  const std::string_view digits =
      has_hex_prefix(token) ? token.substr(2) : token.substr(0, token.size() - (has_hex_suffix(token) ? 1 : 0));
  const unsigned radix = has_hex_mark(token) ? 16 : radix_;
  if (token.empty()) throw InputError(fmt::format("the {} is missing; fill it in or remove the line", what));
  if (std::ranges::all_of(digits, [&](char c) { return characters::kind(c) < radix; })) {
    throw InputError(
        fmt::format("the {} {} does not fit in 64 bits; {}", what, quote(token),
                    format_ == "pages" && is_decimal(token)
                        ? "if each digit is a page, put spaces between them, or add --format pages:joined=true"
                        : "mend or remove it"));
  }
  std::string remedy = "mend or remove it";
  if (!format_.empty() && parse_number(token, 16)) {
    remedy += fmt::format(", or read hexadecimal with --format {}:radix=16", format_);
  } else if (!format_.empty() && unit_ == Unit::pages && is_letter(token.front())) {
    remedy += fmt::format(", or take every word as a name with --format {}:unit=names", format_);
  }
  throw InputError(
      fmt::format("{} is not a {} {}; {}", quote(token), radix == 16 ? "hexadecimal" : "decimal", what, remedy));
}

}  // namespace pagelab
