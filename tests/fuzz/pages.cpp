// Page lists and reference strings.
#include "tests/fuzz/support.h"

namespace pagelab::fuzz {

void fuzz_one(std::string_view input) {
  check_trace_in_one_of(
      input, {"pages", "pages:unit=names", "pages:radix=16", "pages:joined=true", "pages:unit=addresses:skip=1"});
}

}  // namespace pagelab::fuzz
