#pragma once

#include <pagelab/options.h>

#include <string>
#include <string_view>
#include <vector>

#include "base/reference.h"

namespace pagelab {

/// Guesses which pages one address space will want next.
class Prefetcher {
 public:
  virtual ~Prefetcher() = default;

  /// Appends the pages to load before `missing`, whose reference has not been observed yet. The host skips those that
  /// are resident. The guesses differ from each other and from `missing`.
  virtual void guess(Page missing, std::vector<Page>& guesses) = 0;

  /// Every reference, once it has completed, in order.
  virtual void observe(std::span<const Reference> /*references*/) {}

  /// If true, the host shows it the whole workload through study() before the first reference.
  virtual bool needs_profile() const { return false; }
  virtual void study(std::span<const Reference> /*references*/) {}
};

/// A row in the table of prefetchers.
struct PrefetcherKind {
  std::string name;
  std::string summary;
  std::unique_ptr<Prefetcher> (*make)(Options&);
};

const std::vector<PrefetcherKind>& prefetcher_kinds();

/// Makes the prefetcher that `spec` names, as in `bigram:profile=true`; null for `none`. Throws InputError.
std::unique_ptr<Prefetcher> make_prefetcher(std::string_view spec);

}  // namespace pagelab
