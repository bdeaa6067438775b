#pragma once

#include "lab/scenario/scenario.h"

namespace pagelab {

/// The size of a huge page in small ones, as a power of two. It is 0 if the scenario asks for none, or if its page
/// table has no level of that size.
unsigned huge_bits_wanted(const Scenario& scenario);

/// Throws InputError if the scenario asks for huge pages that its page table cannot map.
void check_huge_pages(const Scenario& scenario);

}  // namespace pagelab
