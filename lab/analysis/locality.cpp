#include "lab/analysis/locality.h"

#include <algorithm>
#include <boost/unordered/unordered_flat_map.hpp>
#include <cmath>
#include <functional>
#include <numeric>

#include "base/limits.h"
#include "base/units.h"
#include "lab/analysis/access_map.h"
#include "lab/analysis/lru_curve.h"

namespace pagelab {
namespace {

/// Every size up to 64, then steps of about 3 %, and `most`.
std::vector<std::uint64_t> sample_sizes(std::uint64_t most) {
  std::vector<std::uint64_t> sizes;
  for (std::uint64_t size = 1; size < most; size += std::max<std::uint64_t>(size / 32, 1)) sizes.push_back(size);
  if (most > 0) sizes.push_back(most);
  return sizes;
}

std::vector<std::uint64_t> round_windows() {
  std::vector<std::uint64_t> windows;
  for (std::uint64_t power = 1; power <= limits::kReferences; power *= 10) {
    windows.insert(windows.end(), {power, 2 * power, 5 * power});
  }
  return windows;
}

/// A use keeps its page in the working set until the page's next use, the end of the trace, or the end of the window.
/// So the lengths of the gaps, sorted between the windows, give the exact mean size for each window.
class Gaps {
 public:
  explicit Gaps(std::vector<std::uint64_t> windows) : windows_(std::move(windows)), bins_(windows_.size() + 1) {
    std::ranges::sort(windows_);
  }

  void add(std::uint64_t gap, bool ends_in_use, std::uint64_t times = 1) {
    Bin& bin = bins_[gap <= windows_.front() ? 0 : std::ranges::lower_bound(windows_, gap) - windows_.begin()];
    bin.gaps += times;
    bin.reuses += ends_in_use ? times : 0;
    bin.length += static_cast<double>(gap * times);
  }

  /// There are as many gaps as references.
  std::vector<Locality::WorkingSetSize> sizes(std::uint64_t references) const {
    std::vector<Locality::WorkingSetSize> sizes;
    Bin within;
    for (std::size_t i = 0; i < windows_.size(); ++i) {
      within = {within.gaps + bins_[i].gaps, within.reuses + bins_[i].reuses, within.length + bins_[i].length};
      const double cut_short = static_cast<double>(references - within.gaps) * static_cast<double>(windows_[i]);
      sizes.push_back({windows_[i], ratio(within.length + cut_short, references), references - within.reuses});
    }
    return sizes;
  }

 private:
  struct Bin {
    std::uint64_t gaps = 0;
    std::uint64_t reuses = 0;
    double length = 0;
  };

  std::vector<std::uint64_t> windows_;
  std::vector<Bin> bins_;
};

class LocalityMeter {
 public:
  explicit LocalityMeter(std::vector<std::uint64_t> windows) : gaps_(std::move(windows)) {}

  void add(std::span<const Reference> block, std::span<const Weight> weights) {
    index_.keys_of(block, keys_);
    pages_.resize(index_.size());
    curve_.add(block, keys_);
    for (std::size_t i = 0; i < block.size(); ++i) add(block[i], keys_[i], weights.empty() ? 1 : weights[i].references);
  }

  Locality finish() {
    curve_.finish();
    result_.pages = pages_.size();
    for (const Usage& page : pages_) {
      gaps_.add(result_.references - page.last_use, false);
      result_.written_pages += page.written ? 1 : 0;
    }
    result_.working_set = gaps_.sizes(result_.references);
    result_.map = mapper_.finish(result_.references);
    if (result_.references > Locality::kShortString) result_.short_string.clear();
    find_reuse();
    find_lifetimes();
    find_concentration();
    return std::move(result_);
  }

 private:
  struct Usage {
    std::uint64_t uses = 0;
    std::uint64_t last_use = 0;
    bool written = false;
  };

  void add(const Reference& reference, PageKey key, std::uint64_t times) {
    const std::uint64_t time = result_.references;
    result_.references += times;
    Usage& page = pages_[number(key)];
    page.uses > 0 ? gaps_.add(time - page.last_use, true) : add_to_huge_page(reference);
    if (times > 1) gaps_.add(1, true, times - 1);
    page.uses += times;
    page.last_use = time + times - 1;
    page.written |= reference.access == Access::store;
    result_.loads += reference.access == Access::load ? times : 0;
    result_.stores += reference.access == Access::store ? times : 0;
    result_.fetches += reference.access == Access::fetch ? times : 0;
    result_.processes = std::max<std::uint64_t>(result_.processes, number(reference.space) + 1);
    mapper_.add(key, {reference.space, reference.page}, time);
    if (result_.references <= Locality::kShortString) {
      result_.short_string.resize(result_.references, {reference.space, reference.page});
    }
  }

  void add_to_huge_page(const Reference& first_use) {
    constexpr std::uint64_t kPages = Locality::HugeFill::kPagesInHuge;
    const std::uint64_t used = ++used_of_huge_[{first_use.space, number(first_use.page) / kPages}];
    result_.huge_fill.huge_pages += used == 1 ? 1 : 0;
    result_.huge_fill.half_full += used == kPages / 2 ? 1 : 0;
  }

  void find_reuse() {
    // With no frames every reference faults, also those that the curve never saw because they were condensed.
    const auto faults = [&](std::uint64_t frames) { return frames == 0 ? result_.references : curve_.faults(frames); };
    for (std::uint64_t least = 1, most = 1; faults(least - 1) > result_.pages; least = most + 1, most *= 2) {
      result_.reuse.push_back({least, most, faults(least - 1) - faults(most)});
    }
  }

  Locality::Lifetime lifetime(std::uint64_t frames) const {
    return {frames, curve_.faults(frames), ratio(result_.references, curve_.faults(frames))};
  }

  void find_lifetimes() {
    double steepest = -1;
    for (std::uint64_t frames = 1; frames <= result_.pages; ++frames) {
      const double slope = ratio(lifetime(frames).references_per_fault - 1, frames);
      if (slope <= steepest) continue;
      steepest = slope;
      result_.knee = lifetime(frames);
    }
    std::vector<std::uint64_t> sizes = sample_sizes(result_.pages);
    const auto place = std::ranges::lower_bound(sizes, result_.knee.frames);
    if (place != sizes.end() && *place != result_.knee.frames) sizes.insert(place, result_.knee.frames);
    for (const std::uint64_t frames : sizes) result_.lifetime.push_back(lifetime(frames));
  }

  void find_concentration() {
    std::vector<std::uint64_t> taken(pages_.size());
    std::ranges::transform(pages_, taken.begin(), &Usage::uses);
    std::ranges::sort(taken, std::greater());
    std::partial_sum(taken.begin(), taken.end(), taken.begin());
    const auto half = std::ranges::lower_bound(taken, (result_.references + 1) / 2);
    result_.pages_for_half = taken.empty() ? 0 : half - taken.begin() + 1;
    for (const std::uint64_t pages : sample_sizes(taken.size()))
      result_.concentration.push_back({pages, taken[pages - 1]});
  }

  Locality result_;
  PageIndex index_;
  std::vector<PageKey> keys_;
  std::vector<Usage> pages_;
  boost::unordered_flat_map<std::pair<Space, std::uint64_t>, std::uint64_t> used_of_huge_;
  LruCurve curve_;
  Gaps gaps_;
  AccessMapper mapper_;
};

}  // namespace

Locality measure_locality(ReferenceSource& source, std::vector<std::uint64_t> windows) {
  const bool chooses_windows = windows.empty();
  LocalityMeter meter(chooses_windows ? round_windows() : std::move(windows));
  for (Batch batch = source.next_batch(); !batch.is_end(); batch = source.next_batch()) {
    if (batch.event == nullptr) meter.add(batch.references, batch.weights);
  }
  Locality locality = meter.finish();
  if (chooses_windows) {
    std::erase_if(locality.working_set, [&](const auto& size) { return size.window > locality.references; });
  }
  return locality;
}

std::vector<std::vector<PageId>> working_sets(std::span<const PageId> string, std::uint64_t window) {
  std::vector<std::vector<PageId>> sets;
  for (std::size_t end = 1; end <= string.size(); ++end) {
    std::vector<PageId>& set = sets.emplace_back();
    for (const PageId page : string.first(end).last(std::min<std::uint64_t>(window, end))) {
      if (std::ranges::find(set, page) == set.end()) set.push_back(page);
    }
  }
  return sets;
}

PageOverhead page_overhead(Bytes size, Bytes entry, PageSize page) {
  const auto page_bytes = static_cast<double>(number(page.bytes()));
  return {static_cast<double>(number(size)) * static_cast<double>(number(entry)) / page_bytes, page_bytes / 2};
}

double best_page_bytes(Bytes size, Bytes entry) {
  return std::sqrt(2 * static_cast<double>(number(size)) * static_cast<double>(number(entry)));
}

}  // namespace pagelab
