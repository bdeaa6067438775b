// Not recently used: each tick clears every R, which sorts the pages into four classes, 2R + M. A random page of the
// lowest class that has any leaves.
#include <array>

#include "base/random.h"
#include "os/policy/replacement/built_in.h"
#include "os/policy/replacement/parts/clock_face.h"
#include "os/policy/replacement/parts/referenced_pages.h"
#include "os/policy/replacement/parts/words.h"

namespace pagelab::replacement {
namespace {

class Nru final : public Policy {
 public:
  explicit Nru(const PolicySetup& setup) : frames_(setup.frames), referenced_(setup.frames), random_(setup.seed) {}

  Needs needs() const override { return {.ticks = true, .marks = true}; }

  void on_load(Frame frame, PageId, Arrival) override {
    seats_.add(frame);
    on_mark(frame);
  }

  void on_mark(Frame frame) override {
    referenced_.note(frame);
    classify(frame);
  }

  void on_tick() override {
    frames_.examine(seats_.taken().size());
    referenced_.clear([this](Frame frame) { classify(frame); });
  }

  std::optional<Frame> pick_victim(std::optional<PageId>) override {
    frames_.examine(seats_.taken().size());
    for (RankedSet& pages : classes_) {
      if (const std::optional<Frame> victim = draw(pages)) return victim;
    }
    return std::nullopt;
  }

  void on_remove(Frame frame) override {
    for (RankedSet& pages : classes_) pages.erase(seats_.of(frame));
    referenced_.forget(frame);
    seats_.remove(frame);
  }

  std::string describe(Frame frame) const override { return rm_bits(frames_, frame); }
  std::string legend() const override { return "R and M are the referenced and modified bits"; }

 private:
  void classify(Frame frame) {
    for (unsigned i = 0; i < classes_.size(); ++i)
      classes_[i].assign(seats_.of(frame), i == page_class(frames_, frame));
  }

  /// Pinned pages are set aside until the draw is over.
  std::optional<Frame> draw(RankedSet& pages) {
    std::optional<Frame> victim;
    std::vector<std::size_t> pinned;
    while (!victim && pages.size() > 0) {
      const std::size_t seat = pages.at(random_.below(pages.size()));
      if (frames_.evictable(seats_.at(seat))) {
        victim = seats_.at(seat);
      } else {
        pages.erase(pinned.emplace_back(seat));
      }
    }
    for (const std::size_t seat : pinned) pages.insert(seat);
    return victim;
  }

  Frames& frames_;
  ReferencedPages referenced_;
  Random random_;
  Seats seats_;
  std::array<RankedSet, 4> classes_;
};

}  // namespace

std::unique_ptr<Policy> make_nru(const PolicySetup& setup) { return std::make_unique<Nru>(setup); }

}  // namespace pagelab::replacement
