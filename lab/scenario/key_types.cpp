#include "lab/scenario/key_types.h"

namespace pagelab::key_types {
namespace {

/// Adds a range to a type whose parser has none.
template <class Value, class Parse>
Type<Value> within(std::string_view kind, Value least, Value most, Parse parse, std::string (*exact)(Value)) {
  const std::string words = fmt::format("{} from {} to {}", kind, exact(least), exact(most));
  const auto checked = [=](std::string_view text, const Scenario& scenario) {
    const Value value = parse(text, scenario);
    if (value < least || value > most) throw InputError(fmt::format("{} is not a {}", quote(text), words));
    return value;
  };
  return {words, checked, exact};
}

}  // namespace

Type<std::uint64_t> count(std::uint64_t least, std::uint64_t most) {
  return {fmt::format("{} to {}", format_count(least), format_count(most)),
          [=](std::string_view text, const Scenario&) { return parse_count(text, least, most); },
          [](std::uint64_t value) { return value; }};
}

Type<double> real(double least, double most) {
  return {fmt::format("number from {} to {}", least, most),
          [=](std::string_view text, const Scenario&) { return parse_real(text, least, most); },
          [](double value) { return value; }};
}

Type<bool> flag() {
  return {"true, false", [](std::string_view text, const Scenario&) { return parse_flag(text); },
          [](bool value) { return value; }};
}

Type<Duration> duration(Duration least, Duration most) {
  const auto parse = [](std::string_view text, const Scenario& scenario) {
    return parse_duration(text, scenario.hardware.cpu.cycle);
  };
  return within("duration", least, most, parse, exact_duration);
}

Type<Bytes> bytes(Bytes least, Bytes most) {
  return within(
      "size", least, most, [](std::string_view text, const Scenario&) { return parse_bytes(text); }, exact_bytes);
}

Type<Extent> extent() {
  return {
      "duration, or count of references",
      [](std::string_view text, const Scenario& scenario) { return parse_extent(text, scenario.hardware.cpu.cycle); },
      [](const Extent& value) {
        const auto* time = std::get_if<Duration>(&value);
        return time != nullptr ? Json(exact_duration(*time)) : Json(std::get<std::uint64_t>(value));
      }};
}

Type<std::string> text(std::string words) {
  return spec(std::move(words), [](std::string_view text, const Scenario&) { return std::string(text); });
}

Type<std::string> spec(std::string words, std::string (*check)(std::string_view, const Scenario&)) {
  return {std::move(words), check, [](const std::string& value) { return value.empty() ? Json() : Json(value); }};
}

Type<std::size_t> index_among(std::vector<std::string> names) {
  const auto parse = [names](std::string_view text, const Scenario&) {
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (same_name(names[i], trim(text))) return i;
    }
    throw InputError(unknown_name("value", text, names));
  };
  return {fmt::format("{}", fmt::join(names, ", ")), parse, [names](std::size_t index) { return names[index]; }};
}

}  // namespace pagelab::key_types
