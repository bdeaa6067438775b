// How a command declares its arguments. Parsing, help and errors all come from the declaration.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/errors.h"
#include "base/units.h"

namespace pagelab::cli {

/// A parameter of this name takes the words after `--`, if they are a program and its arguments.
constexpr const char* kProgramParameter = "-- PROGRAM...";

struct Parameter {
  std::string name;   ///< `--frames`, `-o,--output`, or `TRACE` for a positional one
  std::string value;  ///< what help calls its value; empty for a flag or a positional
  std::string help;
  bool repeats = false;
};

/// What the user gave, by a parameter's last name (`--output`, `TRACE`).
class Arguments {
 public:
  void add(const std::string& name, std::vector<std::string> values) { given_[name] = std::move(values); }

  bool has(const std::string& name) const { return given_.contains(name); }
  std::vector<std::string> all(const std::string& name) const {
    return has(name) ? given_.at(name) : std::vector<std::string>{};
  }
  std::optional<std::string> text(const std::string& name) const {
    return has(name) ? std::optional(given_.at(name).back()) : std::nullopt;
  }

  /// The value, or `fallback`, through `parser`, whose errors get the parameter's name in front.
  template <class Parser>
  auto parse(const std::string& name, const std::string& fallback, Parser parser) const {
    return at_place(name, [&] { return parser(text(name).value_or(fallback)); });
  }

  /// A whole number from `least` to `most`, or `fallback` if the parameter was not given.
  std::uint64_t count(const std::string& name, std::uint64_t fallback, std::uint64_t least, std::uint64_t most) const {
    return has(name) ? parse(name, "", [&](const std::string& text) { return parse_count(text, least, most); })
                     : fallback;
  }

 private:
  std::map<std::string, std::vector<std::string>> given_;
};

struct Command {
  std::string name;
  std::string summary;
  std::vector<std::string> examples;
  std::vector<Parameter> parameters;
  int (*run)(const Arguments&);  ///< returns the exit status, or throws InputError or RunError
};

/// Every command, in the order of the help.
std::vector<Command> commands();

}  // namespace pagelab::cli
