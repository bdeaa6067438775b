// Random machines, kernels and workloads. RC_PARAMS="seed=7 max_success=20000" draws other cases, and more.
#include <fmt/format.h>
#include <rapidcheck.h>

#include "base/random.h"
#include "os/policy/replacement/policies.h"
#include "tests/lab/timed/event_draw.h"
#include "tests/lab/timed/timed.h"
#include "tests/support/files.h"

namespace pagelab::test {
namespace {

/// Draws a scenario that can work, with every feature in play now and then.
class ScenarioDraw {
 public:
  explicit ScenarioDraw(std::uint64_t seed) : random_(seed) {
    usable_ = chance(3) ? between(1, 3) : between(4, 60);
    if (chance(2))
      add("cpu.cores={} os.ipi_cost={}", one_of({"2", "2", "3", "4", "16"}), one_of({"0", "300ns", "9us"}));
    const std::uint64_t kernel_frames = chance(4) ? between(1, 5) : 0;
    add("seed={} memory.frames={} memory.kernel_frames={}", seed % 1000, usable_ + kernel_frames, kernel_frames);
    draw_mmu();
    draw_disk();
    draw_kernel();
    if (chance(8)) add("run.duration={}us", between(1, 20'000));
    const bool has_events = chance(2);
    for (std::uint64_t i = has_events ? between(0, 1) : between(1, 3); i > 0; --i) draw_process();
    const bool is_condensed = has_events && draw_events();
    if (chance(3)) draw_trace();
    draw_table();
    const bool is_sure_to_last = words_.find("address_space") == std::string::npos && references_ > 1;
    if (is_sure_to_last && !is_condensed && chance(4)) {
      const std::uint64_t warmup = between(1, references_ / 2);
      references_ -= warmup;
      add("run.warmup={}", warmup);
    }
  }

  const std::string& words() const { return words_; }
  const std::string& events() const { return events_; }

  /// The references that must complete, or 0 if the run may stop short of them.
  std::uint64_t references() const {
    return words_.find("duration") == std::string::npos && words_.find("address_space") == std::string::npos
               ? references_
               : 0;
  }

 private:
  bool chance(std::uint64_t one_in) { return random_.below(one_in) == 0; }
  std::uint64_t between(std::uint64_t least, std::uint64_t most) { return least + random_.below(most - least + 1); }
  std::string one_of(std::initializer_list<const char*> choices) {
    return choices.begin()[random_.below(choices.size())];
  }
  void pick(const char* key, std::initializer_list<const char*> choices) { add("{}={}", key, one_of(choices)); }

  template <class... Values>
  void add(fmt::format_string<const Values&...> format, const Values&... values) {
    words_ += fmt::format(format, values...) + " ";
  }

  void draw_mmu() {
    pick("tlb.entries", {"0", "4", "8", "64"});
    pick("tlb.ways", {"0", "1", "4"});
    pick("tlb.code_entries", {"0", "0", "4"});
    pick("tlb.second_entries", {"0", "0", "24"});
    pick("tlb.second_latency", {"0", "7ns"});
    pick("tlb.latency", {"0", "1500ps"});
    pick("tlb.replacement", {"lru", "fifo", "random"});
    pick("tlb.asids", {"0", "2", "64"});
    pick("cpu.instruction_time", {"0", "33ns"});
    if (chance(4)) add("tlb.refill=software tlb.refill_cost={}", one_of({"0", "90ns"}));
    pick("os.preload_tlb", {"false", "false", "true"});
    pick("page_table.level_latency", {"0", "70ns"});
    pick("page_table.walk_cache", {"0", "2"});
    pick("page_table.rm_bits", {"hardware", "software"});
    pick("clock.tick", {"10us", "100us", "1ms"});
  }

  /// The huge pages are tiny, so that they fit in these memories.
  void draw_table() {
    if (chance(4)) add("os.tables_take_frames=true");
    if (usable_ > 3 && chance(3)) {
      const std::uint64_t bits = between(1, 3);
      add("os.huge_pages=always os.first_touch=zero cpu.address_bits=40 page_table.split=10,8,{},{}",
          10 - page_bits_ - bits, bits);
      return;
    }
    pick("cpu.address_bits", {"40", "64"});
    pick("page_table.levels", {"1", "2", "4"});
    pick("page_table.kind", {"radix", "radix", "hashed", "inverted"});
    if (chance(2)) add("page_table.buckets={}", between(1, 9));
    if (chance(6)) add("cpu.address_bits=40 page_table.levels=4 page_table.load_cost=1ns");
  }

  void draw_disk() {
    pick("disk.model", {"fixed", "exponential", "hdd", "ssd", "zram"});
    pick("disk.latency", {"0", "5us", "50us"});
    pick("disk.read_latency", {"2us", "40us"});
    pick("disk.write_latency", {"1us", "90us"});
    pick("disk.channels", {"1", "4"});
    pick("disk.order", {"fcfs", "sstf", "c-look"});
    add("disk.bandwidth=200MiB disk.rpm=900000 disk.heads=1 disk.cylinders=50 disk.seek_min=5us disk.seek_mean=20us "
        "disk.seek_max=50us");
  }

  void draw_kernel() {
    add("os.policy={}",
        chance(4) ? one_of({"linux", "mglru"}) : policy_kinds()[random_.below(policy_kinds().size())].name);
    pick("os.prefetch", {"none", "none", "none", "next", "bigram", "bigram:profile=true", "trigram"});
    allocation_ = one_of({"global", "global", "global", "global", "global", "fixed", "equal", "proportional", "pff",
                          "working-set", "working-set:window=20", "working-set:ticks=2", "working-set:window=30us"});
    control_ = one_of({"none", "none", "none", "working-set", "pff", "lifetime", "disk-busy"});
    if (allocation_ == "fixed" && usable_ < 24) control_ = "lifetime";
    if (control_ != "none") control_ += one_of({"", ":guard=true", ":guard=false"});
    add("os.allocation={} os.load_control={}", allocation_, control_);
    if (chance(2)) add("os.swap_interval={}us", between(0, 2000));
    if (usable_ > 3 && chance(2)) add("os.free_low=1 os.free_high={}", between(1, usable_ / 2));
    pick("os.prepage", {"none", "working-set", "resident"});
    pick("os.first_touch", {"disk", "zero"});
    pick("os.io_buffers", {"pin", "copy"});
    pick("os.cluster", {"1", "4", "16"});
    pick("os.scheduler", {"round-robin", "fair"});
    pick("os.quantum", {"0", "50us", "2ms"});
    for (const char* cost : {"os.fault_cost", "os.switch_cost", "os.interrupt_cost", "os.copy_cost"})
      pick(cost, {"0", "700ns", "12us"});
    for (const char* cost : {"os.scan_cost", "os.frame_cost", "os.read_cost", "os.write_cost", "os.request_cost"})
      pick(cost, {"0", "20ns"});
    for (const char* flag : {"os.zero_page", "os.store_frees_slot"}) pick(flag, {"false", "true"});
    pick("os.readahead", {"1", "8"});
    pick("os.write_depth", {"1", "32"});
    pick("os.reclaim_batch", {"1", "32"});
    pick("disk.compression", {"0", "3"});
  }

  void draw_process() {
    const std::uint64_t count = between(1, 4);
    const std::uint64_t references = between(1, 600);
    const std::uint64_t pages = between(4, 40);
    references_ += count * references;
    add("| count={} references={} pages={} locality=3 phase_length=50", count, references, pages);
    pick("pattern", {"uniform", "sequential", "zipf", "hot-cold", "phases"});
    pick("threads", {"1", "1", "2", "5"});
    pick("writes", {"0", "0.3", "1"});
    pick("text_pages", {"0", "3"});
    pick("share", {"none", "text", "copy-on-write", "all"});
    const std::uint64_t locked = chance(4) && locked_ + count < usable_ ? 1 : 0;
    locked_ += locked * count;
    add("locked_pages={} frames={}", locked, locked + 1 + (usable_ >= 36 ? 1 : 0));
    if (chance(3)) add("io_every={} io_time={}us", between(1, 100), between(0, 1000));
    if (chance(4)) add("start={}us", between(1, 3000));
    if (chance(12)) add("address_space={}KiB", 4 * (pages - 1));
  }

  /// A trace of up to three processes, with fetches, and with pages far apart.
  void draw_trace() {
    const std::uint64_t length = between(1, 500);
    const std::uint64_t processes = between(1, 3);
    const std::uint64_t count = between(1, 2);
    std::string text = "pid,page,op\n";
    for (std::uint64_t i = 0; i < length; ++i) {
      const std::uint64_t process = between(1, processes);
      const std::uint64_t page = between(0, 11);
      const std::uint64_t distance = chance(4) ? 1'000'003 : 1;
      text += fmt::format("{},{},{}\n", process, page * distance, page < 3 ? "I" : one_of({"R", "W"}));
    }
    references_ += count * length;
    if (allocation_ == "fixed") add("os.load_control=lifetime");
    add("| trace={} count={} frames=1", scratch_.write("trace.csv", text), count);
    pick("share", {"none", "text", "copy-on-write", "all"});
  }

  /// Returns whether the trace is condensed.
  bool draw_events() {
    const EventDraw events(random_);
    events_ = events.text();
    const std::uint64_t count = between(1, 2);
    references_ += count * events.references();
    if (allocation_ == "fixed") add("os.load_control=lifetime");
    page_bits_ = chance(4) ? 2 : 0;
    add("memory.page_size={}k", 4 << page_bits_);
    pick("os.files", {"disk", "disk", "cached", "code-cached"});
    pick("os.file_device", {"paging", "second"});
    pick("os.file_readahead", {"1", "32"});
    pick("os.read_around", {"1", "4"});
    pick("os.fault_around", {"1", "4"});
    pick("os.call_cost", {"0", "3us"});
    const std::uint64_t locked = chance(4) && locked_ + 8 * count < usable_ ? 1 : 0;
    add("| trace={} count={} locked_pages={} frames={}", scratch_.write("trace.events", events.text()), count, locked,
        locked + 1);
    if (chance(4)) add("io_every={} io_time={}us", between(1, 100), between(0, 1000));
    return events.is_condensed();
  }

  Scratch scratch_;
  Random random_;
  std::string words_;
  std::string events_;
  std::string allocation_;
  std::string control_;
  std::uint64_t usable_;
  std::uint64_t page_bits_ = 0;  ///< beyond those of 4 KiB
  std::uint64_t locked_ = 0;
  std::uint64_t references_ = 0;
};

}  // namespace

TEST(AnyScenario, EndsLosesNothingBalancesAndIsTheSameInEveryMode) {
  EXPECT_TRUE(rc::check([] {
    const ScenarioDraw draw(*rc::gen::noShrink(rc::gen::resize(100, rc::gen::arbitrary<std::uint64_t>())));
    RC_LOG() << draw.words() << "\n" << draw.events();
    const RunOptions thorough{.check = true, .intervals = 8};
    const Scenario scenario = resolve(settings_from(draw.words()));
    const std::string text = timed_text(scenario, thorough);
    const Json fast = Json::parse(text);
    RC_ASSERT(imbalance_of(fast) == "");
    RC_ASSERT(draw.references() == 0U || fast["system"]["references"] == draw.references());

    const auto after_scenario = [](const std::string& result) { return result.substr(result.find("\"notes\":")); };
    Scenario in_lockstep = scenario;
    in_lockstep.run.lockstep = true;
    const bool agrees_in_lockstep = after_scenario(timed_text(in_lockstep, thorough)) == after_scenario(text);
    RC_ASSERT(agrees_in_lockstep);
    Scenario one_by_one = scenario;
    one_by_one.run.slice = 1;
    const bool agrees_one_by_one = after_scenario(timed_text(one_by_one, thorough)) == after_scenario(text);
    RC_ASSERT(agrees_one_by_one);

    // The same bytes again, with no check and no time series to interrupt the CPU. Only now do cores run joint slices.
    RC_ASSERT(Json::parse(timed_text(scenario, {}))["system"].dump() == fast["system"].dump());
  }));
}

/// The emulator prefetches the host's memory only for large tables and pools, which the random scenarios never have.
TEST(LargeMemory, PassesTheCheckAndIsTheSameInLockstep) {
  for (const char* kernel : {"fifo", "lru os.allocation=equal", "clock", "mglru", "mglru os.reclaim_batch=32",
                             "linux os.reclaim_batch=32"}) {
    const std::string words = fmt::format(
        "memory.frames=3000 os.policy={} | count=2 references=10000 pages=10000 pattern=uniform writes=0.3", kernel);
    const Json fast = system_of(words);
    EXPECT_GT(fast["evictions"], 10'000) << kernel;
    EXPECT_EQ(timed("run.lockstep=true " + words, {})["system"], fast) << kernel;
  }
}

/// Taking a time series must not change how many pages the two-handed clock scans.
TEST(AnyScenario, ScansNoMoreForBeingSampled) {
  const std::string words =
      "seed=620 memory.frames=11 memory.kernel_frames=4 tlb.entries=8 tlb.ways=1 tlb.latency=1500ps "
      "tlb.replacement=fifo "
      "page_table.levels=1 page_table.level_latency=70ns clock.tick=1ms disk.model=hdd disk.order=sstf "
      "disk.bandwidth=200MiB disk.rpm=900000 disk.heads=1 disk.cylinders=50 disk.seek_min=5us disk.seek_mean=20us "
      "disk.seek_max=50us os.policy=two-handed-clock os.prefetch=bigram os.allocation=proportional "
      "os.prepage=working-set os.first_touch=zero os.cluster=1 os.quantum=50us os.fault_cost=12us "
      "os.interrupt_cost=12us "
      "os.copy_cost=700ns | count=4 references=409 pages=21 pattern=hot-cold writes=1 text_pages=3 share=all "
      "io_every=49 "
      "io_time=932us start=508us | count=1 references=287 pages=21 pattern=uniform writes=0.3 share=all | count=4 "
      "references=484 pages=9 pattern=hot-cold writes=0.3 text_pages=3 share=copy-on-write io_every=1 io_time=94us "
      "start=2727us address_space=32KiB";
  EXPECT_EQ(timed(words, {})["system"], timed(words)["system"]);
}

}  // namespace pagelab::test
