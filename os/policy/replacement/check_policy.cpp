#include <pagelab/check_policy.h>

#include <fmt/format.h>
#include <algorithm>
#include <map>
#include <stdexcept>

#include "base/random.h"
#include "os/policy/replacement/policies.h"

namespace pagelab {
namespace {

struct BrokenPromise : std::logic_error {
  using std::logic_error::logic_error;
};

void require(bool kept, const char* breach) {
  if (!kept) throw BrokenPromise(breach);
}

/// A host that does at random everything that a host may do, and checks each answer.
class Trial final : public Frames {
 public:
  Trial(std::string_view spec, std::size_t size, std::uint64_t seed, bool batches)
      : size_(size), batches_(batches), random_(seed), slots_(2 * size) {
    capacity_ = size;
    bits_.resize(slots_.size());
    policy_ = make_policy(spec, *this, seed);
    needs_ = policy_->needs();
  }

  /// Returns the victims.
  std::vector<PageId> run() {
    for (int step = 0; step < 1500; ++step) {
      use_pages();
      flush_uses();
      disturb();
    }
    for (const auto& [page, frame] : frames_) {
      if (slot(frame).loaded) policy_->describe(frame);
    }
    return victims_;
  }

  void clear_referenced(Frame frame) override {
    require(holds(frame), "it clears R of a frame that it does not hold");
    bits_[number(frame)] &= ~kReferenced;
  }

  void start_write(Frame frame) override {
    require(holds(frame) && evictable(frame) && modified(frame), "it writes a page that is not evictable and modified");
    bits_[number(frame)] = (bits_[number(frame)] & kReferenced) | kPinned;
    slot(frame).writing = true;
  }

  ProcessTime owner_time(Frame frame) const override {
    require(holds(frame), "it asks for the owner of a frame that it does not hold");
    const std::uint64_t references = times_[number(slots_[number(frame)].page.space)];
    return {references, std::chrono::microseconds(references)};
  }

  std::optional<std::uint64_t> next_use(Frame frame) override {
    require(needs_.future && holds(frame), "it asks for a next use without Needs::future, or of a frame not its own");
    return slot(frame).next_use % 4 == 0 ? std::nullopt : std::optional(slot(frame).next_use);
  }

  std::uint64_t rank(PageId page) override {
    require(needs_.profile, "it asks for a rank without Needs::profile");
    return number(page.page) * kSpaces + number(page.space);
  }

 private:
  static constexpr std::uint32_t kSpaces = 2;

  struct Slot {
    PageId page;
    bool taken = false;
    bool loaded = false;  ///< false while the page is on its way in, and the policy has not heard of it
    bool writing = false;
    std::uint64_t next_use = 0;
  };

  Slot& slot(Frame frame) { return slots_[number(frame)]; }
  bool holds(Frame frame) const { return number(frame) < slots_.size() && slots_[number(frame)].loaded; }
  Frame any_frame() { return Frame{static_cast<std::uint32_t>(random_.below(slots_.size()))}; }

  /// Either a long run on a few pages, or a short one on many.
  void use_pages() {
    const Space space{static_cast<std::uint32_t>(random_.below(kSpaces))};
    const bool is_local = random_.below(4) == 0;
    const std::uint64_t first = is_local ? random_.below(size_) : 0;
    for (std::uint64_t left = is_local ? 40 : 3; left > 0; --left) {
      const PageId page{space, Page{first + random_.below(is_local ? 3 : 2 * size_)}};
      const auto found = frames_.find(page);
      found == frames_.end() ? fault(page) : use(found->second);
    }
  }

  void use(Frame frame) {
    const std::uint8_t before = bits_[number(frame)];
    bits_[number(frame)] |= kReferenced;
    if (random_.below(8) == 0 && !slot(frame).writing) bits_[number(frame)] |= kModified;
    slot(frame).next_use = random_.bits() >> 8;
    if (!slot(frame).loaded) {
      load(frame, Arrival::demand);
    } else {
      if (needs_.uses) batches_ ? uses_.push_back(frame) : policy_->on_use(frame);
      if (needs_.marks && bits_[number(frame)] != before) {
        flush_uses();
        policy_->on_mark(frame);
      }
    }
    ++times_[number(slot(frame).page.space)];
  }

  void flush_uses() {
    if (!uses_.empty()) policy_->on_uses(uses_);
    uses_.clear();
  }

  void load(Frame frame, Arrival arrival) {
    flush_uses();
    slot(frame).loaded = true;
    policy_->on_load(frame, slot(frame).page, arrival);
  }

  void fault(PageId page) {
    flush_uses();
    while (frames_.size() >= capacity_) {
      if (!evict(page)) return;
    }
    const Frame frame{static_cast<std::uint32_t>(std::ranges::find(slots_, false, &Slot::taken) - slots_.begin())};
    slot(frame) = {.page = page, .taken = true, .next_use = random_.bits() >> 8};
    frames_[page] = frame;
    const std::uint64_t how = random_.below(16);
    if (how > 2) use(frame);
    if (how == 1 || how == 2) load(frame, Arrival::prefetch);
  }

  bool evict(std::optional<PageId> incoming) {
    const std::optional<Frame> victim = policy_->pick_victim(incoming);
    if (!victim) {
      const auto could_leave = [&](const auto& entry) { return holds(entry.second) && evictable(entry.second); };
      require(std::ranges::any_of(slots_, &Slot::writing) || std::ranges::none_of(frames_, could_leave),
              "it picks no victim, though a page is evictable and no write is under way");
      return false;
    }
    require(holds(*victim), "it picks a frame that it does not hold");
    require(evictable(*victim), "it picks a page that is not evictable");
    victims_.push_back(slot(*victim).page);
    policy_->on_evict(*victim);
    release(*victim);
    return true;
  }

  void release(Frame frame) {
    frames_.erase(slot(frame).page);
    slot(frame) = {};
    bits_[number(frame)] = 0;
  }

  void disturb() {
    const std::uint64_t what = random_.below(100);
    const Frame frame = any_frame();
    if (what < 25) {
      if (needs_.ticks) policy_->on_tick();
    } else if (what < 50) {
      if (holds(frame)) bits_[number(frame)] |= kPinned;
    } else if (what < 60) {
      finish_transfers();
    } else if (what < 70) {
      if (holds(frame)) policy_->on_remove(frame);
      if (slot(frame).taken) release(frame);
    } else if (what < 78) {
      evict(std::nullopt);
    } else if (what < 82) {
      capacity_ = 1 + random_.below(slots_.size());
      policy_->on_resize();
    } else if (what < 84) {
      pin_all_but(frame);
      evict(std::nullopt);
    }
  }

  void pin_all_but(Frame spared) {
    for (const auto& [page, frame] : frames_) {
      if (holds(frame) && frame != spared) bits_[number(frame)] |= kPinned;
    }
  }

  void finish_transfers() {
    for (const auto& [page, frame] : frames_) {
      bits_[number(frame)] &= ~kPinned;
      slot(frame).writing = false;
      if (!slot(frame).loaded) use(frame);
    }
  }

  std::size_t size_;
  bool batches_;
  Random random_;
  std::vector<Slot> slots_;
  std::map<PageId, Frame> frames_;
  std::uint64_t times_[kSpaces] = {};
  std::vector<Frame> uses_;
  std::vector<PageId> victims_;
  std::unique_ptr<Policy> policy_;
  Needs needs_;
};

/// The promise that the policy breaks in a memory of about `size` frames, if any.
std::optional<std::string> try_policy(std::string_view spec, std::size_t size) {
  try {
    const std::vector<PageId> victims = Trial(spec, size, size, false).run();
    require(Trial(spec, size, size, false).run() == victims, "the same calls and seed give other victims");
    require(Trial(spec, size, size, true).run() == victims, "on_uses() and on_use() give different victims");
    return std::nullopt;
  } catch (const BrokenPromise& broken) {
    return broken.what();
  } catch (const std::exception& error) {
    return fmt::format("it throws: {}", error.what());
  }
}

}  // namespace

std::vector<std::string> check_policy(std::string_view spec) {
  const std::string policy = choose_policy(spec, 1).policy;
  std::vector<std::string> broken;
  for (const std::size_t size : {1, 2, 5, 16, 80}) {
    const std::optional<std::string> breach = try_policy(policy, size);
    if (!breach || std::ranges::any_of(broken, [&](const std::string& known) { return known.starts_with(*breach); }))
      continue;
    broken.push_back(fmt::format("{} (with up to {} frames)", *breach, 2 * size));
  }
  return broken;
}

}  // namespace pagelab
