#include "os/policy/prefetch/prefetcher.h"

#include "base/names.h"
#include "os/policy/prefetch/built_in.h"

namespace pagelab {

const std::vector<PrefetcherKind>& prefetcher_kinds() {
  static const std::vector<PrefetcherKind> table = {
      {"none", "Demand paging alone", [](Options&) { return std::unique_ptr<Prefetcher>(); }},
      {"next", "The pages that follow the missing one (pages=1)", prefetch::make_next},
      {"bigram", "The missing page's most frequent successor (profile=false)", prefetch::make_bigram},
      {"trigram", "The most frequent successor of the last two pages, else of one (profile=false)",
       prefetch::make_trigram},
  };
  return table;
}

std::unique_ptr<Prefetcher> make_prefetcher(std::string_view spec) {
  Options options(spec);
  std::unique_ptr<Prefetcher> prefetcher = find_named(prefetcher_kinds(), "prefetcher", options.name()).make(options);
  options.reject_unknown();
  return prefetcher;
}

}  // namespace pagelab
