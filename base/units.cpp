#include "base/units.h"

#include <fmt/format.h>
#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <regex>
#include <set>

#include "base/limits.h"
#include "base/names.h"

namespace pagelab {
namespace {

struct Unit {
  std::string_view name;
  std::uint64_t scale;
};

constexpr std::uint64_t kSecond = 1'000'000'000'000;
constexpr std::array<Unit, 5> kTimeUnits{
    {{"ps", 1}, {"ns", 1000}, {"us", 1'000'000}, {"ms", 1'000'000'000}, {"s", kSecond}}};
constexpr std::array<Unit, 9> kOtherTimeUnits{{{"\u00b5s", 1'000'000},
                                               {"\u03bcs", 1'000'000},
                                               {"nsec", 1000},
                                               {"usec", 1'000'000},
                                               {"msec", 1'000'000'000},
                                               {"sec", kSecond},
                                               {"seconds", kSecond},
                                               {"min", 60 * kSecond},
                                               {"h", 3600 * kSecond}}};
constexpr std::array<Unit, 7> kSizeUnits{{{"B", 1},
                                          {"KiB", 1ULL << 10},
                                          {"MiB", 1ULL << 20},
                                          {"GiB", 1ULL << 30},
                                          {"TiB", 1ULL << 40},
                                          {"PiB", 1ULL << 50},
                                          {"EiB", 1ULL << 60}}};
constexpr std::array<Unit, 4> kCountUnits{{{"", 1}, {"k", 1000}, {"M", 1'000'000}, {"G", 1'000'000'000}}};

template <class Units>
std::optional<std::uint64_t> scale_in(const Units& units, std::string_view name) {
  const auto unit = std::ranges::find_if(units, [&](const Unit& row) { return same_name(row.name, name); });
  return unit == units.end() ? std::nullopt : std::optional(unit->scale);
}

/// digits × 10^exponent, kept exact, and the unit after it.
struct Quantity {
  std::string digits;
  int exponent = 0;
  std::string unit;

  /// The quantity times `scale`, if that is a whole number below 2^64.
  std::optional<std::uint64_t> times(std::uint64_t scale) const {
    __extension__ using Wide = unsigned __int128;
    std::uint64_t mantissa = 0;
    if (std::from_chars(digits.data(), digits.data() + digits.size(), mantissa).ec != std::errc{}) return std::nullopt;
    Wide value = Wide{mantissa} * scale;
    for (int e = exponent; e < 0; ++e, value /= 10) {
      if (value % 10 != 0) return std::nullopt;
    }
    for (int e = exponent; e > 0 && value <= UINT64_MAX; --e) value *= 10;
    return value <= UINT64_MAX ? std::optional(static_cast<std::uint64_t>(value)) : std::nullopt;
  }
};

std::optional<Quantity> read_quantity(std::string_view text) {
  // Digits in groups, a fraction, an exponent, spaces (the no-break ones too), and a unit.
  static const std::regex kForm(R"(\+?([1-9]\d{0,2}(?:,\d{3})+|\d+(?:_\d+)*|(?=\.))(?:\.(\d+))?(?:[eE]\+?(-?\d{1,2}))?)"
                                "(?: |\u00a0|\u202f)*([^-_\\d.,]*)");
  const std::string trimmed(trim(text));
  std::smatch match;
  if (trimmed.size() > 64 || !std::regex_match(trimmed, match, kForm)) return std::nullopt;
  Quantity quantity{match.str(1) + match.str(2), -static_cast<int>(match.length(2)), match.str(4)};
  std::erase_if(quantity.digits, [](char c) { return c == ',' || c == '_'; });
  if (match[3].matched) quantity.exponent += std::stoi(match.str(3));
  return quantity;
}

bool is_cycles(std::string_view unit) { return same_name(unit, "cycles") || same_name(unit, "cycle"); }

std::optional<std::uint64_t> time_scale(std::string_view unit) {
  const auto scale = scale_in(kTimeUnits, unit);
  return scale ? scale : scale_in(kOtherTimeUnits, unit);
}

std::optional<std::uint64_t> size_scale(std::string_view unit) {
  if (unit.empty() || same_name(unit, "bytes")) return 1;
  for (const Unit& row : kSizeUnits) {
    const std::string prefix(row.name.substr(0, 1));
    if (same_name(unit, row.name) || (row.scale > 1 && (same_name(unit, prefix) || same_name(unit, prefix + "B")))) {
      return row.scale;
    }
  }
  return std::nullopt;
}

/// Three significant digits, with no zeros at the end of a fraction.
std::string three_digits(double value) {
  return value >= 99.95 ? format_count(static_cast<std::uint64_t>(std::llround(value))) : fmt::format("{:.3g}", value);
}

template <class Units>
std::string in_largest_whole_unit(std::uint64_t value, const Units& units) {
  const auto unit = std::find_if(units.rbegin(), units.rend(), [&](const Unit& row) { return value % row.scale == 0; });
  return fmt::format("{}{}", value / unit->scale, unit->name);
}

}  // namespace

std::uint64_t parse_count(std::string_view text, std::uint64_t least, std::uint64_t most) {
  const auto quantity = read_quantity(text);
  const auto scale = quantity ? scale_in(kCountUnits, quantity->unit) : std::nullopt;
  const auto value = scale ? quantity->times(*scale) : std::nullopt;
  if (!value || *value < least || *value > most) {
    throw InputError(
        fmt::format("{} is not a whole number from {} to {}", quote(text), format_count(least), format_count(most)));
  }
  return *value;
}

double parse_real(std::string_view text, double least, double most) {
  std::string_view digits = trim(text);
  const bool is_percent = digits.ends_with('%');
  if (is_percent) digits = trim(digits.substr(0, digits.size() - 1));
  double value = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  if (is_percent) value /= 100;
  if (error != std::errc{} || end != digits.data() + digits.size() || !(value >= least && value <= most)) {
    throw InputError(fmt::format("{} is not a number from {} to {}", quote(text), least, most));
  }
  return value;
}

bool parse_flag(std::string_view text) {
  const auto is = [&](std::string_view word) { return same_name(trim(text), word); };
  if (is("true") || is("yes") || is("on") || trim(text) == "1") return true;
  if (is("false") || is("no") || is("off") || trim(text) == "0") return false;
  throw InputError(fmt::format("{} is neither true nor false", quote(text)));
}

Duration parse_duration(std::string_view text, std::optional<Duration> cycle) {
  const auto quantity = read_quantity(text);
  if (quantity && quantity->unit.empty() && quantity->times(1) == 0) return {};
  auto scale = quantity ? time_scale(quantity->unit) : std::nullopt;
  if (quantity && cycle && is_cycles(quantity->unit)) scale = cycle->count();
  if (!scale) {
    throw InputError(fmt::format("{} is not a duration; write a number and one of ps, ns, us, ms, s{}, as in 10ms",
                                 quote(text), cycle ? ", cycles" : ""));
  }
  const auto value = quantity->times(*scale);
  if (!value || *value > static_cast<std::uint64_t>(limits::kTime.count())) {
    throw InputError(fmt::format("{} is not a whole number of picoseconds from 0 to 100 days", quote(text)));
  }
  return Duration(*value);
}

Bytes parse_bytes(std::string_view text) {
  const auto quantity = read_quantity(text);
  const auto scale = quantity ? size_scale(quantity->unit) : std::nullopt;
  const auto value = scale ? quantity->times(*scale) : std::nullopt;
  if (!value) {
    throw InputError(fmt::format("{} is not a size; write a whole number of bytes with B, KiB, MiB or GiB, as in 4KiB",
                                 quote(text)));
  }
  return Bytes{*value};
}

PageSize parse_page_size(std::string_view text) {
  const Bytes bytes = parse_bytes(text);
  const std::uint64_t within = number(std::clamp(bytes, PageSize::kLeast, PageSize::kMost));
  if (within == number(bytes) && std::has_single_bit(within)) return PageSize(bytes);
  const std::uint64_t below = std::bit_floor(within);
  throw InputError(fmt::format("{} is not a power of two from 16B to 1GiB; the nearest is {}", quote(text),
                               exact_bytes(Bytes{within - below < below / 2 ? below : 2 * below})));
}

Extent parse_extent(std::string_view text, std::optional<Duration> cycle) {
  const auto quantity = read_quantity(text);
  if (quantity && scale_in(kCountUnits, quantity->unit)) return parse_count(text, 0, limits::kReferences);
  if (quantity && (time_scale(quantity->unit) || is_cycles(quantity->unit))) return parse_duration(text, cycle);
  throw InputError(fmt::format("{} is neither a count of references (50000) nor a duration (20ms)", quote(text)));
}

std::vector<std::uint64_t> parse_count_list(std::string_view text, std::uint64_t least, std::uint64_t most) {
  std::vector<std::uint64_t> values;
  std::set<std::uint64_t> seen;
  for (const std::string_view item : split(text, ",")) {
    const std::size_t dots = item.find("..");
    const std::size_t colon = dots == std::string_view::npos ? dots : item.find(':', dots);
    const std::uint64_t first = parse_count(item.substr(0, dots), least, most);
    const std::uint64_t last =
        dots == std::string_view::npos ? first : parse_count(item.substr(dots + 2, colon - dots - 2), least, most);
    const std::uint64_t step = colon == std::string_view::npos ? 1 : parse_count(item.substr(colon + 1), 1, most);
    if (last < first) throw InputError(fmt::format("{} runs backwards; write {}..{}", quote(item), last, first));
    if ((last - first) / step >= limits::kPoints - values.size()) {
      throw InputError(fmt::format("{} has more than {} values; give a larger step, as in 100..2600:100", quote(text),
                                   format_count(limits::kPoints)));
    }
    for (std::uint64_t i = 0; i <= (last - first) / step; ++i) {
      if (seen.insert(first + i * step).second) values.push_back(first + i * step);
    }
  }
  return values;
}

std::string format_count(std::uint64_t count) {
  std::string text = std::to_string(count);
  for (std::size_t end = text.size(); end > 3; end -= 3) text.insert(end - 3, 1, ',');
  return text;
}

std::string format_nanoseconds(double nanoseconds) {
  if (nanoseconds >= 999.5e6) return three_digits(nanoseconds / 1e9) + " s";
  if (nanoseconds >= 999.5e3) return three_digits(nanoseconds / 1e6) + " ms";
  if (nanoseconds >= 999.5) return three_digits(nanoseconds / 1e3) + " \u00b5s";
  if (nanoseconds > 0 && nanoseconds < 0.001) return "<0.001 ns";
  return three_digits(nanoseconds) + " ns";
}

std::string format_duration(Duration duration) { return format_nanoseconds(nanoseconds(duration)); }

std::string format_bytes(Bytes bytes) {
  const auto unit = std::find_if(kSizeUnits.rbegin(), kSizeUnits.rend() - 1,
                                 [&](const Unit& row) { return number(bytes) >= row.scale; });
  return fmt::format("{} {}", three_digits(ratio(number(bytes), unit->scale)), unit->name);
}

std::string format_percent(double fraction) {
  if (fraction > 0 && fraction < 0.0005) return "<0.1 %";
  return fmt::format("{:.1f} %", fraction * 100);
}

std::string counted(std::uint64_t count, std::string_view noun) {
  const std::string_view plural = noun.ends_with('s') ? "es" : "s";
  return fmt::format("{} {}{}", format_count(count), noun, count == 1 ? "" : plural);
}

std::string exact_duration(Duration duration) {
  return in_largest_whole_unit(static_cast<std::uint64_t>(duration.count()), kTimeUnits);
}

std::string exact_bytes(Bytes bytes) {
  return number(bytes) == 0 ? "0B" : in_largest_whole_unit(number(bytes), kSizeUnits);
}

}  // namespace pagelab
