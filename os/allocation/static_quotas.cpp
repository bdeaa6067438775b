// The allocators whose quotas change only when processes come and go.
#include <algorithm>
#include <numeric>

#include "os/allocation/allocator.h"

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

std::vector<std::uint64_t> apportion(std::uint64_t frames, std::span<const std::uint64_t> weights) {
  __extension__ using Wide = unsigned __int128;
  std::vector<std::uint64_t> shares(weights.size(), 1);
  if (frames <= weights.size()) return shares;

  // Those whose share would be less than a frame get one, and the others divide the rest.
  std::vector<std::size_t> rest(weights.size());
  std::iota(rest.begin(), rest.end(), 0);
  std::ranges::stable_sort(rest, std::greater<>(), [&](std::size_t i) { return weights[i]; });
  Wide total = std::accumulate(weights.begin(), weights.end(), Wide{0});
  for (; !rest.empty() && Wide{weights[rest.back()]} * frames < total; rest.pop_back()) {
    total -= weights[rest.back()];
    --frames;
  }
  std::uint64_t left = frames;
  for (const std::size_t i : rest) left -= shares[i] = static_cast<std::uint64_t>(Wide{weights[i]} * frames / total);
  std::ranges::stable_sort(rest, std::greater<>(), [&](std::size_t i) { return Wide{weights[i]} * frames % total; });
  for (std::size_t i = 0; i < left && i < rest.size(); ++i) ++shares[rest[i]];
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
