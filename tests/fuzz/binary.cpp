// The formats that share the reader of fixed records.
#include "tests/fuzz/support.h"

namespace pagelab::fuzz {

void fuzz_one(std::string_view input) { check_trace_in_one_of(input, {"champsim", "cloudsuite", "oracle-general"}); }

}  // namespace pagelab::fuzz
