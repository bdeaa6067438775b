// What each policy costs for a reference: in a replay at two sizes of memory, and for a batch of hits.
#include <benchmark/benchmark.h>
#include <cmath>
#include <map>

#include "lab/replay/replay.h"
#include "os/policy/replacement/policies.h"
#include "tests/support/strings.h"

namespace pagelab::test {
namespace {

constexpr std::size_t kReferences = 2'000'000;

/// Close to Zipf(0.9) over ten times as many pages as frames; three references in ten are stores.
const SourceFactory& zipf_stream(std::uint64_t frames) {
  static std::map<std::uint64_t, SourceFactory> streams;
  if (streams.contains(frames)) return streams[frames];
  Random random(1);
  References references(kReferences);
  const double top = std::pow(10.0 * static_cast<double>(frames), 0.1);
  for (Reference& reference : references) {
    reference.page = Page{static_cast<std::uint64_t>(std::pow(1 + random.unit() * (top - 1), 10))};
    if (random.below(10) < 3) reference.access = Access::store;
  }
  return streams[frames] = stream_of(references, 4096);
}

void report_cost(benchmark::State& state, std::size_t references) {
  using benchmark::Counter;
  state.counters["per_reference"] =
      Counter(static_cast<double>(references), Counter::kIsIterationInvariantRate | Counter::kInvert);
}

void replay_zipf(benchmark::State& state, const std::string& policy) {
  const auto frames = static_cast<std::uint64_t>(state.range(0));
  const SourceFactory& open = zipf_stream(frames);
  for ([[maybe_unused]] auto turn : state) benchmark::DoNotOptimize(replay(open, {policy, frames}).faults);
  report_cost(state, kReferences);
}

struct IdleFrames final : Frames {
  IdleFrames() { bits_.resize(capacity_ = 32); }
  void clear_referenced(Frame) override {}
  void start_write(Frame) override {}
  ProcessTime owner_time(Frame) const override { return {}; }
  std::optional<std::uint64_t> next_use(Frame) override { return std::nullopt; }
  std::uint64_t rank(PageId page) override { return number(page.page); }
};

/// Batches of 256 uses of 8 pages, as a timed run delivers them.
void deliver_hits(benchmark::State& state, const std::string& name) {
  constexpr std::size_t kBatch = 256;
  IdleFrames frames;
  const std::unique_ptr<Policy> policy = make_policy(name, frames, 1);
  for (std::uint32_t i = 0; i < frames.capacity(); ++i) policy->on_load(Frame{i}, {{}, Page{i}}, Arrival::demand);
  std::vector<Frame> uses;
  for (const Reference& reference : skewed(1, 1000 * kBatch, 8)) uses.push_back(Frame(number(reference.page)));
  for ([[maybe_unused]] auto turn : state) {
    for (std::size_t start = 0; start < uses.size(); start += kBatch)
      policy->on_uses(std::span(uses).subspan(start, kBatch));
  }
  report_cost(state, uses.size());
}

const bool kPoliciesRegistered = [] {
  for (const PolicyKind& kind : policy_kinds()) {
    if (choose_policy(kind.name, 1).needs.uses)
      benchmark::RegisterBenchmark(("hits/" + kind.name).c_str(), deliver_hits, kind.name);
    if (kind.name == "lru-matrix") continue;  // it refuses these sizes
    benchmark::RegisterBenchmark(("replay/" + kind.name).c_str(), replay_zipf, kind.name)
        ->Arg(10'000)
        ->Arg(100'000)
        ->Unit(benchmark::kMillisecond);
  }
  return true;
}();

}  // namespace
}  // namespace pagelab::test
