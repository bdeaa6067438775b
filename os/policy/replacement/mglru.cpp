// Linux's multi-generational LRU, as it treats mapped pages. Pages belong to two to four generations, and a faulting
// page joins the youngest. Aging scans all pages, moves those with R = 1 to the youngest generation, and opens a new
// one. Eviction takes from the oldest generation, but never from the youngest two, and gives a page with R = 1 the
// same promotion. A generation has to drain between agings, so the scan costs little for each fault.
#include <array>

#include "os/policy/replacement/built_in.h"
#include "os/policy/replacement/parts/list.h"
#include "os/policy/replacement/parts/words.h"

namespace pagelab::replacement {
namespace {

class Mglru final : public Policy {
 public:
  explicit Mglru(const PolicySetup& setup) : frames_(setup.frames) {}

  void on_load(Frame frame, PageId, Arrival arrival) override {
    join(frame, arrival == Arrival::demand ? youngest_ : oldest_);
    ++pages_;
  }

  /// Pages come up in turn, and each is spared for its R at most once.
  std::optional<Frame> pick_victim(std::optional<PageId>) override {
    for (std::size_t steps = 2 * pages_; steps > 0; --steps) {
      prepare_oldest();
      const Frame frame = generation(oldest_).front;
      frames_.examine();
      if (frames_.evictable(frame) && !frames_.referenced(frame)) return frame;
      promote(frame);
    }
    return std::nullopt;
  }

  void on_remove(Frame frame) override {
    links_.erase(generation(generation_of_[frame]), frame);
    --pages_;
  }

  std::string describe(Frame frame) const override {
    return r_bit(frames_, frame) + "g" + std::to_string(generation_of_[frame]);
  }
  std::string legend() const override {
    return "R is the referenced bit; gn is the generation, and the lowest is oldest";
  }

 private:
  static constexpr std::uint64_t kFewestGenerations = 2;

  Links<Frame>::Ends& generation(std::uint64_t sequence) { return generations_[sequence % generations_.size()]; }
  std::uint64_t generations() const { return youngest_ - oldest_ + 1; }

  void join(Frame frame, std::uint64_t sequence) {
    generation_of_.grow(frame) = sequence;
    links_.push_back(generation(sequence), frame);
  }

  void promote(Frame frame) {
    if (frames_.referenced(frame)) frames_.clear_referenced(frame);
    links_.erase(generation(generation_of_[frame]), frame);
    join(frame, youngest_);
  }

  /// Ages, and closes empty generations, until the oldest one has a page and may be evicted from.
  void prepare_oldest() {
    for (;;) {
      while (generations() > kFewestGenerations && generation(oldest_).size == 0) ++oldest_;
      if (!needs_aging()) return;
      age();
    }
  }

  /// With three generations: if the youngest has over half of the pages, or the oldest under a quarter.
  bool needs_aging() {
    if (generations() != kFewestGenerations + 1) return generations() == kFewestGenerations;
    return 2 * generation(youngest_).size > pages_ || 4 * generation(oldest_).size < pages_;
  }

  void age() {
    frames_.examine(pages_);
    for (std::uint64_t sequence = oldest_; sequence <= youngest_; ++sequence) {
      for (Frame next = generation(sequence).front; next != FrameList::kEnd;) {
        const Frame frame = next;
        next = links_.next(frame);
        if (!frames_.referenced(frame)) continue;
        sequence == youngest_ ? frames_.clear_referenced(frame) : promote(frame);
      }
    }
    ++youngest_;
  }

  Frames& frames_;
  Links<Frame> links_;
  std::array<Links<Frame>::Ends, 4> generations_;
  PerFrame<std::uint64_t> generation_of_;
  std::uint64_t oldest_ = 0;
  std::uint64_t youngest_ = 1;
  std::size_t pages_ = 0;
};

}  // namespace

std::unique_ptr<Policy> make_mglru(const PolicySetup& setup) { return std::make_unique<Mglru>(setup); }

}  // namespace pagelab::replacement
