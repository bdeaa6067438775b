// Any file with no format named: the decompressors, the text encodings and the choice of a format.
#include "tests/fuzz/support.h"

namespace pagelab::fuzz {

void fuzz_one(std::string_view input) { check_trace(std::string(input), ""); }

}  // namespace pagelab::fuzz
