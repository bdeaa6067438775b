// Sequential read-ahead: a fault on page p also loads p + 1 to p + `pages`.
#include "os/policy/prefetch/built_in.h"

namespace pagelab::prefetch {
namespace {

class ReadAhead final : public Prefetcher {
 public:
  explicit ReadAhead(Options& options) : pages_(options.count("pages", 1, 1, 1024)) {}

  void guess(Page missing, std::vector<Page>& guesses) override {
    const std::uint64_t pages_left = ~number(missing);
    for (std::uint64_t ahead = 1; ahead <= pages_ && ahead <= pages_left; ++ahead) {
      guesses.push_back(Page{number(missing) + ahead});
    }
  }

 private:
  std::uint64_t pages_;
};

}  // namespace

std::unique_ptr<Prefetcher> make_next(Options& options) { return std::make_unique<ReadAhead>(options); }

}  // namespace pagelab::prefetch
