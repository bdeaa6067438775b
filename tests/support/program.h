// Runs programs as a user would.
#pragma once

#include <string>
#include <vector>

namespace pagelab::test {

struct Finished {
  int status = 0;  ///< the exit status, or 128 + the signal
  std::string out;
  std::string err;
};

/// The path of the built `pagelab`.
std::string program();

/// Runs `words` with no shell between, and `input` as its standard input.
Finished execute(const std::vector<std::string>& words, const std::string& input = "");

/// Runs the built `pagelab`.
Finished run_pagelab(std::vector<std::string> arguments, const std::string& input = "");

}  // namespace pagelab::test
