// Remarks on standard error, which every command words in the same way. Each first erases any progress line.
#pragma once

#include <string>
#include <vector>

namespace pagelab::cli {

/// A warning says that the result may not be what the user meant. This is its line, with the newline.
std::string warning_line(const std::string& warning);
void print_warning(const std::string& warning);
void print_warnings(const std::vector<std::string>& warnings);

/// A note tells of something that the user may want to know, and that does no harm.
void print_note(const std::string& note);

}  // namespace pagelab::cli
