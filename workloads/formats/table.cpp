#include "workloads/formats/format.h"

namespace pagelab {

Format pgt_format();
Format champsim_format();
Format oracle_general_format();
Format lackey_format();
Format csv_format();
Format pin_format();
Format addresses_format();
Format dinero_format();
Format pages_format();

std::span<const Format> formats() {
  static const Format table[] = {
      pgt_format(), oracle_general_format(), champsim_format(), lackey_format(), csv_format(),
      pin_format(), addresses_format(),      dinero_format(),   pages_format(),
  };
  return table;
}

}  // namespace pagelab
