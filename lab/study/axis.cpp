#include "lab/study/axis.h"

#include <fmt/format.h>

#include <utility>

#include "base/errors.h"
#include "base/limits.h"
#include "base/names.h"
#include "lab/scenario/keys.h"

namespace pagelab {
namespace {

/// In a range of sizes, as in `16k..64k:16k`, k is 1024.
std::string range_in_bytes(std::string_view range) {
  const std::size_t dots = range.find("..");
  std::string text = fmt::format("{}.", number(parse_bytes(range.substr(0, dots))));
  char joint = '.';
  for (const std::string_view size : split(range.substr(dots + 2), ":")) {
    text += fmt::format("{}{}", std::exchange(joint, ':'), number(parse_bytes(size)));
  }
  return text;
}

}  // namespace

Axis Axis::parse(std::string_view text) {
  const Setting given = parse_assignment(text, "--vary");
  Axis axis{at_place("--vary", [&] { return canonical_key(given.key); }), {}};
  for (const std::string& value : split_choices(given.value)) {
    if (value.empty()) throw InputError(fmt::format("--vary: {} has an empty value; write KEY=A,B,C", quote(text)));
    const std::size_t dots = value.find("..");
    if (dots == std::string::npos || value.find_first_not_of("0123456789_kKMGiB.: ") != std::string::npos) {
      axis.values.push_back(value);
      continue;
    }
    for (const std::uint64_t number : at_place("--vary", [&] {
           return parse_count_list(is_size_key(axis.key) ? range_in_bytes(value) : value, 0, limits::kReferences);
         })) {
      axis.values.push_back(std::to_string(number));
    }
    if (axis.values.size() > limits::kPoints) break;
  }
  return axis;
}

std::size_t count_combinations(std::span<const Axis> axes) {
  std::size_t count = 1;
  for (const Axis& axis : axes) count *= axis.values.size();
  return count;
}

std::vector<Setting> combination_of(std::span<const Axis> axes, std::size_t index) {
  std::vector<Setting> settings(axes.size());
  for (std::size_t i = axes.size(); i-- > 0; index /= axes[i].values.size())
    settings[i] = {axes[i].key, axes[i].values[index % axes[i].values.size()], "--vary"};
  return settings;
}

}  // namespace pagelab
