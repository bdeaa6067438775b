// How a text trace writes the places that it touches: addresses, page numbers or names; in hexadecimal or decimal.
#pragma once

#include <pagelab/options.h>

#include "workloads/traces/metadata.h"
#include "workloads/traces/record.h"
#include "workloads/traces/text/tokens.h"

namespace pagelab {

/// What a format knows about its values beside their looks.
struct NotationHints {
  std::string_view format;
  std::optional<Unit> unit;     ///< as a header names it
  bool has_operations = false;  ///< traces with operations are more often of addresses
  bool ignores_case = true;     ///< in names
  bool are_addresses = false;   ///< by the user's word, which outweighs a header
};

class Notation {
 public:
  /// The notation of a format that allows one only.
  Notation(Unit unit, unsigned radix) : unit_(unit), radix_(radix) {}

  /// The reading that `values` support, unless the options `unit` and `radix` say otherwise.
  Notation(const Fields& values, const NotationHints& hints, Options& options);

  Unit unit() const { return unit_; }
  unsigned radix() const { return radix_; }

  /// The reading in words, with the options that change what the evidence left open.
  const std::string& description() const { return description_; }

  /// Record::where for `token`. Throws InputError if it is not in this notation.
  std::uint64_t read(std::string_view token, Labels& names) const {
    if (unit_ == Unit::names) return read_name(token, names);
    const auto value = parse_number(token, radix_);
    if (!value) refuse_number(token);
    return *value;
  }

 private:
  std::uint64_t read_name(std::string_view token, Labels& names) const;
  [[noreturn]] void refuse_number(std::string_view token) const;

  Unit unit_;
  unsigned radix_;
  std::string format_;  ///< empty where no option changes the notation
  bool ignores_case_ = false;
  bool takes_any_name_ = true;
  std::string description_;
};

/// Takes the mark off `3w`, `3r`, `a:w`, `a:r` or `a*`, and the full stop off the end of a sentence.
Access take_write_mark(std::string_view& token);

/// Whether `values` are numbers, rather than names such as `a` and `B2`.
bool are_numbers(const Fields& values);

/// Whether numbers are in hexadecimal, by their prefixes, their letters or their padding.
bool are_hexadecimal(const Fields& values);

/// Whether a column has several values that come again and again, as process ids do.
bool may_be_processes(const Fields& column);

std::size_t count_distinct(Fields values);

}  // namespace pagelab
