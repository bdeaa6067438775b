// The three formats that share the reader of columns between blanks.
#include "tests/fuzz/support.h"

namespace pagelab::fuzz {

void fuzz_one(std::string_view input) {
  check_trace_in_one_of(
      input, {"addresses", "pin", "dinero", "addresses:third=process", "addresses:third=size", "addresses:unit=names"});
}

}  // namespace pagelab::fuzz
