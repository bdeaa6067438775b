#include "lab/scenario/huge_pages.h"

#include <fmt/format.h>
#include <pagelab/error.h>

#include "hw/mmu/page_table.h"

namespace pagelab {
namespace {

/// For each level above the lowest, from there up: the bits of an address that lie below one of its entries.
std::vector<unsigned> offset_bits_of_leaves(const HardwareConfig& hardware) {
  std::vector<unsigned> leaves;
  if (hardware.page_table.kind != TableKind::radix) return leaves;
  if (hardware.cpu.address_bits < hardware.memory.page_size.offset_bits() + hardware.page_table.levels) return leaves;
  const std::vector<unsigned> levels = index_bits_of(hardware);
  unsigned bits = hardware.memory.page_size.offset_bits();
  for (std::size_t level = levels.size(); level-- > 1;) leaves.push_back(bits += levels[level]);
  return leaves;
}

}  // namespace

unsigned huge_bits_wanted(const Scenario& scenario) {
  if (scenario.kernel.huge_pages == HugePageUse::never) return 0;
  for (const unsigned bits : offset_bits_of_leaves(scenario.hardware)) {
    if (!scenario.huge_page_size || scenario.huge_page_size->offset_bits() == bits)
      return bits - scenario.hardware.memory.page_size.offset_bits();
  }
  return 0;
}

void check_huge_pages(const Scenario& scenario) {
  if (scenario.kernel.huge_pages == HugePageUse::never || huge_bits_wanted(scenario) != 0) return;
  const HardwareConfig& hardware = scenario.hardware;
  std::vector<std::string> sizes;
  for (const unsigned bits : offset_bits_of_leaves(hardware)) sizes.push_back(format_bytes(Bytes{1ULL << bits}));
  if (sizes.empty()) {
    throw InputError(fmt::format(
        "os.huge_pages = always: a huge page is one entry at a higher level of the page table, and this table has {}",
        hardware.page_table.kind == TableKind::radix ? "only one level; raise page_table.levels"
                                                     : "no levels; set page_table.kind = radix"));
  }
  throw InputError(
      fmt::format("os.huge_page_size = {} is no level of the page table, whose higher entries map {}; choose one of "
                  "those, or change page_table.split or cpu.address_bits",
                  format_bytes(scenario.huge_page_size->bytes()), fmt::join(sizes, ", ")));
}

}  // namespace pagelab
