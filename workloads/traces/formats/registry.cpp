#include "workloads/traces/formats/format.h"

namespace pagelab {

std::span<const Format> formats() {
  static const Format table[] = {
      pgt_format(),    oracle_general_format(), champsim_format(),      cloudsuite_format(), dynamorio_format(),
      lackey_format(), events_format(),         csv_format(),           pin_format(),        ramulator_format(),
      dinero_format(), addresses_format(),      process_pages_format(), pages_format(),
  };
  return table;
}

}  // namespace pagelab
