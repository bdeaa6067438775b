// The `events` format.
#include "tests/fuzz/support.h"

namespace pagelab::fuzz {

void fuzz_one(std::string_view input) { check_trace(std::string(input), "events"); }

}  // namespace pagelab::fuzz
