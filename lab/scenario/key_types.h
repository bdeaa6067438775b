// The types that a key can have, and key(), which joins one to a field.
#pragma once

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "base/limits.h"
#include "base/names.h"
#include "lab/scenario/keys.h"

namespace pagelab::key_types {

/// Of a process, in bytes. It is named after its trace, and a file's name can be this long.
constexpr std::size_t kLongestName = 255;

template <class Value>
struct Type {
  std::string words;
  std::function<Value(std::string_view, const Scenario&)> parse;
  std::function<Json(const Value&)> show;
};

Type<std::uint64_t> count(std::uint64_t least, std::uint64_t most);
Type<double> real(double least, double most);
Type<bool> flag();
Type<Duration> duration(Duration least, Duration most);
Type<Bytes> bytes(Bytes least, Bytes most);
Type<Extent> extent();
Type<std::string> text(std::string words);

/// A name that may have options. `check` throws, or returns it as results are to spell it.
Type<std::string> spec(std::string words, std::string (*check)(std::string_view, const Scenario&));

/// The names are in the order of the enum's values.
Type<std::size_t> index_among(std::vector<std::string> names);

template <class Enum>
Type<Enum> choice(std::vector<std::string> names) {
  const Type<std::size_t> index = index_among(std::move(names));
  return {index.words,
          [index](std::string_view text, const Scenario& scenario) {
            return static_cast<Enum>(index.parse(text, scenario));
          },
          [index](const Enum& value) { return index.show(static_cast<std::size_t>(value)); }};
}

template <class Owner>
using Lacks = std::function<std::string(const Owner&, const Scenario&)>;

template <class Owner, class Stored, class Value>
Key<Owner> key(std::string name, Stored& (*field)(Owner&), const Type<Value>& type, std::string help,
               std::type_identity_t<Lacks<Owner>> lacks = {}) {
  const auto set = [field, parse = type.parse](Owner& owner, std::string_view text, const Scenario& scenario) {
    field(owner) = parse(text, scenario);
  };
  const auto get = [field, show = type.show](const Owner& owner) {
    const std::optional<Value> value = field(const_cast<Owner&>(owner));
    return value ? show(*value) : Json();
  };
  return {std::move(name), type.words, std::move(help), set, get, std::move(lacks)};
}

}  // namespace pagelab::key_types

/// The accessor for a field, as in PAGELAB_FIELD(Scenario, hardware.tlb.latency).
#define PAGELAB_FIELD(Owner, path) \
  (+[](Owner & owner) -> auto& { return owner.path; })  // NOLINT(bugprone-macro-parentheses)
