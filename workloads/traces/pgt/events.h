// Events as bytes. The name of a file is stored at its first use, and later uses give only its number.
#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "workloads/traces/pgt/layout.h"

namespace pagelab::pgt {

class EventEncoder {
 public:
  void put(std::string& out, const Event& event);

 private:
  std::unordered_map<std::string, std::uint64_t> numbers_;
};

/// Takes back the events of one encoder, in their order.
class EventDecoder {
 public:
  Event take(Cursor& in);

 private:
  std::vector<std::string> names_;
};

}  // namespace pagelab::pgt
