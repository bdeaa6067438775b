// Which page an address means to a process.
#pragma once

#include "os/process/process.h"

namespace pagelab {

/// The process's own page if it has one at that address, else its family's if that page is shared, else a new own one.
/// Under copy-on-write even a store gives the family's page, which is then to be copied.
PageRef page_at(Process& process, Page page, Access access);

/// Whether page_at() would give the family's page.
bool is_shared_page(const Process& process, Page page, Access access = Access::load);

/// Whether a guess or prepaging may load the page: it is valid, and to load it does not decide whether it is text.
bool may_anticipate(Process& process, Page page, unsigned page_number_bits);

}  // namespace pagelab
