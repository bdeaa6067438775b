#pragma once

#include <stdexcept>

namespace pagelab {

/// Bad usage or input. The message says where, what, and how to mend it. The program exits with status 2.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A run, a check or the writing of a result failed. The program exits with status 1.
class RunError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace pagelab
