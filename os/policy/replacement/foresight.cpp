#include "os/policy/replacement/foresight.h"

#include <algorithm>
#include <deque>
#include <limits>
#include <numeric>

#include "os/policy/replacement/parts/page_index.h"

namespace pagelab {

/// A window on the stream, in which each reference is chained to the next one of its page.
class Foresight::Index {
 public:
  Index(std::unique_ptr<ReferenceSource> source, std::optional<std::uint64_t> horizon, std::uint64_t reach)
      : source_(std::move(source)), horizon_(horizon), reach_(reach) {}

  std::optional<std::uint64_t> next_use(PageId page, std::uint64_t position) {
    const std::uint64_t limit = horizon_ ? std::min(position + *horizon_, reach_) : reach_;
    do {
      drop_before(position);
    } while (start_ + window_.size() < limit && read_block());
    const std::uint32_t key = number(pages_.key_of(page));
    if (key >= uses_.size() || uses_[key].first >= limit) return std::nullopt;
    return uses_[key].first;
  }

 private:
  static constexpr std::uint64_t kNever = std::numeric_limits<std::uint64_t>::max();

  struct Use {
    PageKey page;
    std::uint64_t next;
  };
  struct UsesInWindow {
    std::uint64_t first = kNever;
    std::uint64_t last = kNever;
  };

  bool read_block() {
    if (!source_) return false;
    pages_.keys_of(source_->next(), keys_);
    if (keys_.empty()) source_.reset();
    uses_.resize(pages_.size());
    for (const PageKey key : keys_) {
      UsesInWindow& uses = uses_[number(key)];
      const std::uint64_t position = start_ + window_.size();
      (uses.first == kNever ? uses.first : window_[uses.last - start_].next) = position;
      uses.last = position;
      window_.push_back({key, kNever});
    }
    return !keys_.empty();
  }

  void drop_before(std::uint64_t position) {
    for (; start_ < position && !window_.empty(); ++start_, window_.pop_front()) {
      uses_[number(window_.front().page)].first = window_.front().next;
    }
  }

  std::unique_ptr<ReferenceSource> source_;
  std::optional<std::uint64_t> horizon_;
  std::uint64_t reach_;
  PageIndex pages_;
  std::vector<PageKey> keys_;
  std::vector<UsesInWindow> uses_;
  std::deque<Use> window_;
  std::uint64_t start_ = 0;
};

Foresight::Foresight(std::unique_ptr<ReferenceSource> source, bool endless, std::uint64_t horizon, std::uint64_t reach)
    : index_(std::make_unique<Index>(std::move(source), endless ? std::optional(horizon) : std::nullopt, reach)) {}

Foresight::~Foresight() = default;

std::optional<std::uint64_t> Foresight::next_use(PageId page, std::uint64_t position) {
  return index_->next_use(page, position);
}

class Profile::Counts {
 public:
  void count(PageId page) {
    const std::uint32_t key = number(pages_.key_of(page));
    uses_.resize(pages_.size());
    ++uses_[key];
    ranks_.clear();
  }

  std::uint64_t rank(PageId page) {
    if (ranks_.empty()) sort();
    const std::uint32_t key = number(pages_.key_of(page));
    return key < ranks_.size() ? ranks_[key] : std::numeric_limits<std::uint64_t>::max();
  }

 private:
  void sort() {
    std::vector<std::uint32_t> order(uses_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, [&](std::uint32_t a, std::uint32_t b) { return uses_[a] > uses_[b]; });
    ranks_.resize(order.size());
    for (std::uint32_t place = 0; place < order.size(); ++place) ranks_[order[place]] = place;
  }

  PageIndex pages_;
  std::vector<std::uint64_t> uses_;
  std::vector<std::uint32_t> ranks_;
};

Profile::Profile() : counts_(std::make_unique<Counts>()) {}
Profile::~Profile() = default;
void Profile::count(PageId page) { counts_->count(page); }
std::uint64_t Profile::rank(PageId page) { return counts_->rank(page); }

}  // namespace pagelab
