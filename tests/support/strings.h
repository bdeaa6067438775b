// Reference strings for tests: one letter or digit a reference, and a capital letter for a store.
#pragma once

#include <cctype>
#include <string_view>
#include <vector>

#include "base/random.h"
#include "base/reference.h"

namespace pagelab::test {

using References = std::vector<Reference>;

inline References letters(std::string_view text) {
  References references;
  for (const char letter : text) {
    if (letter == ' ') continue;
    references.push_back({Page(std::tolower(letter)), {}, std::isupper(letter) != 0 ? Access::store : Access::load});
  }
  return references;
}

/// Low pages are used most, and a quarter of the references are stores.
inline References skewed(std::uint64_t seed, std::size_t length, std::uint64_t pages) {
  Random random(seed);
  References references(length);
  for (Reference& reference : references) {
    reference.page = Page{random.below(1 + random.below(pages))};
    if (random.below(4) == 0) reference.access = Access::store;
  }
  return references;
}

/// All that the source has left.
inline References drained(ReferenceSource& source) {
  References all;
  for (auto block = source.next(); !block.empty(); block = source.next())
    all.insert(all.end(), block.begin(), block.end());
  return all;
}

/// Streams a copy of `references` in blocks of `block`.
inline SourceFactory stream_of(const References& references, std::size_t block = 50) {
  struct Source final : ReferenceSource {
    Source(std::span<const Reference> all, std::size_t size) : rest(all), block_size(size) {}
    std::span<const Reference> next() override {
      const auto taken = rest.first(std::min(rest.size(), block_size));
      rest = rest.subspan(taken.size());
      return taken;
    }
    std::span<const Reference> rest;
    std::size_t block_size;
  };
  return [references, block] { return std::make_unique<Source>(references, block); };
}

}  // namespace pagelab::test
