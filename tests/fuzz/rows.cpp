// The formats with columns between blanks.
#include "tests/fuzz/support.h"

namespace pagelab::fuzz {

void fuzz_one(std::string_view input) {
  check_trace_in_one_of(input, {"addresses", "pin", "dinero", "ramulator", "dynamorio", "addresses:third=process",
                                "addresses:third=size", "addresses:unit=names"});
}

}  // namespace pagelab::fuzz
