// The allocators whose quotas change only when processes come and go.
#include <algorithm>

#include "os/policy/allocation/allocator.h"

namespace pagelab {
namespace {

class StaticAllocator : public Allocator {
 public:
  explicit StaticAllocator(const AllocatorSetup& setup) : quotas_(setup.quotas) {}

  bool is_global() const override { return false; }

 protected:
  Quotas& quotas_;
};

class FixedAllocator : public StaticAllocator {
 public:
  using StaticAllocator::StaticAllocator;

  void divide(std::span<Process* const> resident) override {
    for (Process* process : resident)
      quotas_.set_quota(*process, process->program.frames - process->program.locked_pages);
  }
};

class EqualAllocator : public StaticAllocator {
 public:
  using StaticAllocator::StaticAllocator;

  void divide(std::span<Process* const> resident) override {
    for (Process* process : resident) {
      quotas_.set_quota(*process, std::max<std::uint64_t>(quotas_.frames() / resident.size(), 1));
    }
  }
};

class ProportionalAllocator : public StaticAllocator {
 public:
  using StaticAllocator::StaticAllocator;

  bool needs_footprints() const override { return true; }

  void divide(std::span<Process* const> resident) override {
    std::vector<std::uint64_t> sizes;
    for (const Process* process : resident) sizes.push_back(process->program.footprint.pages);
    const std::vector<std::uint64_t> shares = apportion(quotas_.frames(), sizes);
    for (std::size_t i = 0; i < resident.size(); ++i) quotas_.set_quota(*resident[i], shares[i]);
  }
};

}  // namespace

/// Processes of one size get the same share but for the remainder, so the arithmetic is done once for each size.
std::vector<std::uint64_t> apportion(std::uint64_t frames, std::span<const std::uint64_t> weights) {
  __extension__ using Wide = unsigned __int128;
  std::vector<std::uint64_t> shares(weights.size(), 1);
  if (frames <= weights.size()) return shares;

  struct Group {
    std::uint64_t weight;
    std::uint64_t members = 0;
    std::uint64_t share = 1;
    std::uint64_t extra = 0;  ///< this many of its first members get one frame more
  };
  std::vector<Group> groups;
  std::vector<std::size_t> group_of(weights.size());
  boost::unordered_flat_map<std::uint64_t, std::size_t> index;
  Wide total = 0;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const bool is_like_last = i > 0 && weights[i] == weights[i - 1];
    group_of[i] = is_like_last ? group_of[i - 1] : index.try_emplace(weights[i], groups.size()).first->second;
    if (group_of[i] == groups.size()) groups.push_back({weights[i]});
    ++groups[group_of[i]].members;
    total += weights[i];
  }

  // Those whose share would be less than a frame get one, and the others divide the rest.
  std::vector<Group*> rest;
  for (Group& group : groups) rest.push_back(&group);
  std::ranges::sort(rest, std::greater<>(), &Group::weight);
  for (; !rest.empty() && Wide{rest.back()->weight} * frames < total; rest.pop_back()) {
    total -= Wide{rest.back()->weight} * rest.back()->members;
    frames -= rest.back()->members;
  }
  std::uint64_t left = frames;
  for (Group* group : rest) {
    group->share = static_cast<std::uint64_t>(Wide{group->weight} * frames / total);
    left -= group->share * group->members;
  }
  std::ranges::stable_sort(rest, std::greater<>(), [&](Group* group) { return Wide{group->weight} * frames % total; });
  for (Group* group : rest) left -= group->extra = std::min(left, group->members);

  for (std::size_t i = 0; i < weights.size(); ++i) {
    Group& group = groups[group_of[i]];
    shares[i] = group.share + (group.extra > 0 ? 1 : 0);
    group.extra -= group.extra > 0 ? 1 : 0;
  }
  return shares;
}

std::unique_ptr<Allocator> make_fixed_allocator(const AllocatorSetup& setup) {
  return std::make_unique<FixedAllocator>(setup);
}

std::unique_ptr<Allocator> make_equal_allocator(const AllocatorSetup& setup) {
  return std::make_unique<EqualAllocator>(setup);
}

std::unique_ptr<Allocator> make_proportional_allocator(const AllocatorSetup& setup) {
  return std::make_unique<ProportionalAllocator>(setup);
}

}  // namespace pagelab
