#pragma once

#include <tlm>
#include <vector>

#include "base/address.h"
#include "base/reference.h"

namespace pagelab {

/// A copy of a read or a write, which outlives a caller that is reset or killed.
struct Transaction {
  Transaction(const tlm::tlm_generic_payload& payload, Duration arrives)
      : address{payload.get_address()},
        access(payload.is_write() ? Access::store : Access::load),
        data(payload.get_data_ptr(), payload.get_data_ptr() + payload.get_data_length()),
        arrival(arrives) {
    if (const unsigned char* first = payload.get_byte_enable_ptr())
      enables.assign(first, first + payload.get_byte_enable_length());
  }

  Address address;
  Access access;
  std::vector<unsigned char> data;
  std::vector<unsigned char> enables;  ///< a pattern that repeats; empty if every byte is enabled
  Duration arrival;
  Duration end{};
};

}  // namespace pagelab
