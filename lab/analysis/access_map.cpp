#include "lab/analysis/access_map.h"

#include <algorithm>

namespace pagelab {

void AccessMapper::halve() {
  ++shift_;
  for (Row& row : pages_) {
    std::bitset<kColumns> halved;
    for (std::size_t i = 0; i < kColumns / 2; ++i) halved[i] = row.columns[2 * i] || row.columns[2 * i + 1];
    row.columns = halved;
  }
}

AccessMap AccessMapper::finish(std::uint64_t references) {
  while (references > kColumns << shift_) halve();
  std::ranges::sort(pages_, {}, &Row::page);
  AccessMap map{std::uint64_t{1} << shift_, std::vector<AccessMap::Band>(std::min(kBands, pages_.size()))};
  const std::size_t columns = (references + map.references_per_column - 1) >> shift_;
  for (std::size_t i = 0; i < pages_.size(); ++i) {
    AccessMap::Band& band = map.bands[i * map.bands.size() / pages_.size()];
    if (band.pages++ == 0) band.first = pages_[i].page;
    band.last = pages_[i].page;
    band.touched.resize(columns);
    for (std::size_t column = 0; column < columns; ++column) band.touched[column] += pages_[i].columns[column];
  }
  return map;
}

}  // namespace pagelab
