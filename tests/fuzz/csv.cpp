// Tables, with named and with chosen columns.
#include "tests/fuzz/support.h"

namespace pagelab::fuzz {

void fuzz_one(std::string_view input) {
  check_trace_in_one_of(input,
                        {"csv", "csv:page=2", "csv:address=1:op=2:size=3:process=4", "csv:page=id:op=none:skip=1"});
}

}  // namespace pagelab::fuzz
