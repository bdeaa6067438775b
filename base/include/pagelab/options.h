#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace pagelab {

/// A name with options, as in `aging:bits=16` or `pff:lower=5:upper=50`.
/// Each getter throws InputError for a bad value, and returns `fallback` for an option that was not given.
class Options {
 public:
  explicit Options(std::string_view text);

  const std::string& name() const { return name_; }

  std::uint64_t count(std::string_view key, std::uint64_t fallback, std::uint64_t least, std::uint64_t most);
  double real(std::string_view key, double fallback, double least, double most);
  bool flag(std::string_view key, bool fallback);
  std::optional<std::string> text(std::string_view key);

  /// Throws InputError if an option was given that no getter asked for.
  void reject_unknown() const;

 private:
  struct Given {
    std::string key;
    std::string value;
  };

  std::string place(std::string_view key) const;

  std::string name_;
  std::vector<Given> given_;
  std::vector<std::string> asked_;
};

}  // namespace pagelab
