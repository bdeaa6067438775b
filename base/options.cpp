#include <pagelab/options.h>

#include <fmt/format.h>
#include <algorithm>

#include "base/errors.h"
#include "base/names.h"
#include "base/units.h"

namespace pagelab {

Options::Options(std::string_view text) {
  const std::vector<std::string_view> parts = split(text, ":,");
  name_ = parts.front();
  for (std::size_t i = 1; i < parts.size(); ++i) {
    const std::size_t equals = parts[i].find('=');
    if (equals == std::string_view::npos) {
      throw InputError(fmt::format("{}: {} is not an option; give one name, with options as {}:KEY=VALUE", quote(text),
                                   quote(parts[i]), name_));
    }
    Given option{std::string(trim(parts[i].substr(0, equals))), std::string(trim(parts[i].substr(equals + 1)))};
    if (std::ranges::any_of(given_, [&](const Given& other) { return same_name(other.key, option.key); })) {
      throw InputError(fmt::format("{}: {} is given twice; keep one", quote(text), quote(option.key)));
    }
    given_.push_back(std::move(option));
  }
}

std::optional<std::string> Options::text(std::string_view key) {
  asked_.emplace_back(key);
  const auto found = std::ranges::find_if(given_, [&](const Given& option) { return same_name(option.key, key); });
  if (found == given_.end()) return std::nullopt;
  return found->value;
}

std::uint64_t Options::count(std::string_view key, std::uint64_t fallback, std::uint64_t least, std::uint64_t most) {
  const auto value = text(key);
  return value ? at_place(place(key), [&] { return parse_count(*value, least, most); }) : fallback;
}

double Options::real(std::string_view key, double fallback, double least, double most) {
  const auto value = text(key);
  return value ? at_place(place(key), [&] { return parse_real(*value, least, most); }) : fallback;
}

bool Options::flag(std::string_view key, bool fallback) {
  const auto value = text(key);
  return value ? at_place(place(key), [&] { return parse_flag(*value); }) : fallback;
}

void Options::reject_unknown() const {
  for (const Given& option : given_) {
    if (std::ranges::any_of(asked_, [&](const std::string& key) { return same_name(key, option.key); })) continue;
    if (asked_.empty()) throw InputError(fmt::format("{} takes no options; remove {}", name_, quote(option.key)));
    throw InputError(fmt::format("{}: {}", name_, unknown_name("option", option.key, asked_)));
  }
}

std::string Options::place(std::string_view key) const { return fmt::format("{}:{}", name_, key); }

}  // namespace pagelab
