// N-gram prefetching, after Piantola and Midorikawa's LRU+ng: a fault also loads the page that has most often come
// next. A bigram's context is the missing page. A trigram's is the page before it too, and where that pair is new it
// falls back on the bigram. Immediate repeats of a page count as one.
#include <array>
#include <boost/unordered/unordered_flat_map.hpp>
#include <optional>

#include "os/policy/prefetch/built_in.h"

namespace pagelab::prefetch {
namespace {

/// Counts which pages follow each context of `Length` pages.
template <std::size_t Length>
class Successors {
 public:
  using Context = std::array<Page, Length>;

  /// The first to reach a count keeps the lead.
  void count(const Context& context, Page next) {
    const std::uint64_t times = ++counts_[{context, next}];
    Leader& leader = leaders_[context];
    if (times > leader.times) leader = {next, times};
  }

  std::optional<Page> most_frequent(const Context& context) const {
    const auto found = leaders_.find(context);
    return found == leaders_.end() ? std::nullopt : std::optional(found->second.page);
  }

 private:
  struct Leader {
    Page page{};
    std::uint64_t times = 0;
  };

  boost::unordered_flat_map<std::pair<Context, Page>, std::uint64_t> counts_;
  boost::unordered_flat_map<Context, Leader> leaders_;
};

class Ngram final : public Prefetcher {
 public:
  Ngram(Options& options, bool trigram) : trigram_(trigram), profiled_(options.flag("profile", false)) {}

  void guess(Page missing, std::vector<Page>& guesses) override {
    const std::optional<Page> before = running_.last == missing ? running_.before_last : running_.last;
    std::optional<Page> next = trigram_ && before ? after_two_.most_frequent({*before, missing}) : std::nullopt;
    if (!next) next = after_one_.most_frequent({missing});
    if (next) guesses.push_back(*next);
  }

  void observe(std::span<const Reference> references) override { follow(references, running_, !profiled_); }

  bool needs_profile() const override { return profiled_; }
  void study(std::span<const Reference> references) override { follow(references, studied_, true); }

 private:
  /// The last two different pages of a stream.
  struct Trail {
    std::optional<Page> before_last;
    std::optional<Page> last;
  };

  void follow(std::span<const Reference> references, Trail& trail, bool learn) {
    for (const Reference& reference : references) {
      if (trail.last == reference.page) continue;
      if (learn && trail.last) after_one_.count({*trail.last}, reference.page);
      if (learn && trigram_ && trail.before_last && trail.last) {
        after_two_.count({*trail.before_last, *trail.last}, reference.page);
      }
      trail = {trail.last, reference.page};
    }
  }

  bool trigram_;
  bool profiled_;
  Trail running_;
  Trail studied_;
  Successors<1> after_one_;
  Successors<2> after_two_;
};

}  // namespace

std::unique_ptr<Prefetcher> make_bigram(Options& options) { return std::make_unique<Ngram>(options, false); }
std::unique_ptr<Prefetcher> make_trigram(Options& options) { return std::make_unique<Ngram>(options, true); }

}  // namespace pagelab::prefetch
