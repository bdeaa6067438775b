// Valgrind's logs.
#include "tests/fuzz/support.h"

namespace pagelab::fuzz {

void fuzz_one(std::string_view input) { check_trace_in_one_of(input, {"lackey"}); }

}  // namespace pagelab::fuzz
