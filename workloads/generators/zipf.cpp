#include <fmt/format.h>
#include <pagelab/error.h>

#include <numeric>

#include "base/units.h"
#include "workloads/generators/generator.h"

namespace pagelab {
namespace {

constexpr std::uint64_t kMostZipfPages = 1U << 24;  // the table takes host memory for every page, touched or not

/// One of Walker's equally likely columns: its own page below `threshold`, and `alias` above.
struct AliasColumn {
  std::uint32_t threshold;
  std::uint32_t alias;
};

std::vector<AliasColumn> alias_table(std::vector<double> weights) {
  const double mean = std::accumulate(weights.begin(), weights.end(), 0.0) / static_cast<double>(weights.size());
  std::vector<AliasColumn> columns;
  std::vector<std::uint32_t> light;
  std::vector<std::uint32_t> heavy;
  for (std::uint32_t page = 0; page < weights.size(); ++page) {
    columns.push_back({UINT32_MAX, page});
    (weights[page] < mean ? light : heavy).push_back(page);
  }
  while (!light.empty() && !heavy.empty()) {
    const std::uint32_t taker = light.back();
    const std::uint32_t giver = heavy.back();
    light.pop_back();
    columns[taker] = {static_cast<std::uint32_t>(std::max(weights[taker], 0.0) / mean * UINT32_MAX), giver};
    weights[giver] -= mean - weights[taker];
    if (weights[giver] >= mean) continue;
    heavy.pop_back();
    light.push_back(giver);
  }
  return columns;
}

}  // namespace

Generator make_zipf(const Pattern& pattern, PageSize /*page_size*/) {
  if (pattern.pages > kMostZipfPages) {
    throw InputError(fmt::format("zipf takes at most {} pages; lower `pages`", format_count(kMostZipfPages)));
  }
  std::vector<double> weights(pattern.pages);
  for (std::size_t k = 0; k < weights.size(); ++k) {
    weights[k] = portable_exp(-pattern.skew * portable_log(static_cast<double>(k + 1)));
  }
  const auto columns = std::make_shared<const std::vector<AliasColumn>>(alias_table(std::move(weights)));
  return {pattern.pages, pattern.pages, 200 * pattern.pages, [columns](Random random) {
            return [columns, random](std::span<Reference> block) mutable {
              for (Reference& reference : block) {
                const std::uint64_t page = random.below(columns->size());
                const AliasColumn column = (*columns)[page];
                reference.page = Page{random.bits() >> 32 < column.threshold ? page : column.alias};
              }
            };
          }};
}

}  // namespace pagelab
