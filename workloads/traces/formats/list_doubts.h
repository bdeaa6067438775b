// Signs that a text which reads as a list of pages was meant as something else.
#pragma once

#include "workloads/traces/text/sample.h"

namespace pagelab {

/// Course files often start with a line such as `frames pages length`. Its width gives it away.
std::optional<std::string> doubt_of_parameters(const Sample& sample);

/// A number near the start that may count the references after its line.
struct AnnouncedLength {
  std::uint64_t items;  ///< what the whole list then has
  std::string doubt;
};

std::vector<AnnouncedLength> announced_lengths(const Sample& sample);

/// `70120304` is more likely eight pages than one.
std::optional<std::string> doubt_of_joined_digits(const Sample& sample);

/// A few narrow lines of one width may be a table.
std::optional<std::string> doubt_of_short_table(const Sample& sample);

/// `(1, 5) (2, 5)` is more likely two references than four.
std::optional<std::string> doubt_of_pairs(const Sample& sample);

/// How to read the sample as a table, for a message.
std::string table_options(const Sample& sample);

}  // namespace pagelab
