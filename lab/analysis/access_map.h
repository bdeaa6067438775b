#pragma once

#include <bitset>

#include "lab/analysis/locality.h"
#include "os/policy/replacement/parts/page_index.h"

namespace pagelab {

/// Draws an AccessMap of a stream of unknown length: whenever the columns run out, each two become one.
class AccessMapper {
 public:
  /// Times count from 0 and never go back. Keys appear in order.
  void add(PageKey key, PageId page, std::uint64_t time) {
    if (number(key) == pages_.size()) pages_.push_back({page, {}});
    while (time >> shift_ >= kColumns) halve();
    pages_[number(key)].columns[time >> shift_] = true;
  }

  AccessMap finish(std::uint64_t references);

 private:
  static constexpr std::size_t kColumns = 128;
  static constexpr std::size_t kBands = 64;

  struct Row {
    PageId page;
    std::bitset<kColumns> columns;
  };

  void halve();

  std::vector<Row> pages_;
  unsigned shift_ = 0;
};

}  // namespace pagelab
