#include <fmt/format.h>

#include "lab/classroom/translation/translation.h"
#include "tests/lab/timed/timed.h"
#include "tests/support/errors.h"

namespace pagelab::test {
namespace {

Translated follow_addresses(const std::string& keys, const std::vector<AddressUse>& uses,
                            const MemoryTexts& texts = {}) {
  const Scenario scenario = resolve(settings_from(keys));
  return translate_addresses(scenario, parse_given_memory(texts, scenario.hardware), uses);
}

std::vector<AddressUse> reads_of(std::initializer_list<std::uint64_t> addresses) {
  std::vector<AddressUse> uses;
  for (const std::uint64_t address : addresses) uses.push_back({Address{address}});
  return uses;
}

std::vector<std::uint64_t> physical_of(const Translated& translated) {
  std::vector<std::uint64_t> addresses;
  for (const TranslatedAddress& row : translated.rows) addresses.push_back(row.physical);
  return addresses;
}

/// Any machine that `translate` follows in full.
std::string draw_machine(Random& random) {
  const auto any = [&](std::initializer_list<const char*> choices) {
    return choices.begin()[random.below(choices.size())];
  };
  std::string keys = fmt::format("seed={} memory.page_size=256 memory.frames={} cpu.address_bits=20", random.below(9),
                                 1 + random.below(9));
  keys += fmt::format(" os.policy={}",
                      any({"lru", "fifo", "opt", "clock", "enhanced-clock", "second-chance", "aging", "nru", "nfu",
                           "lfu", "random", "arc", "working-set:window=9", "mglru", "sieve", "lru-warlock"}));
  for (const char* part :
       {any({"page_table.levels=1", "page_table.split=9,3", "page_table.levels=3 page_table.walk_cache=2"}),
        any({"tlb.entries=0", "tlb.entries=4 tlb.ways=2", "tlb.entries=3 tlb.replacement=random",
             "tlb.entries=2 tlb.replacement=fifo tlb.second_entries=4 tlb.second_latency=7ns"}),
        any({"", "tlb.latency=3ns page_table.level_latency=90ns cpu.instruction_time=2ns"}),
        any({"", "page_table.rm_bits=software"}),
        any({"", "disk.latency=3us clock.tick=2us", "disk.model=exponential", "disk.model=ssd clock.tick=50us",
             "disk.model=zram clock.tick=9us"}),
        any({"", "os.fault_cost=1us os.interrupt_cost=200ns os.scan_cost=11ns"}),
        any({"", "os.first_touch=zero os.copy_cost=5us"})}) {
    if (*part != '\0') keys += fmt::format(" {}", part);
  }
  return keys;
}

TEST(Translation, AgreesWithRunOnRandomMachines) {
  for (std::uint64_t seed = 1; seed <= 400 && !HasFailure(); ++seed) {
    Random random(seed);
    const std::string keys = draw_machine(random);
    std::vector<AddressUse> uses(20 + random.below(60));
    std::string refs;
    for (AddressUse& use : uses) {
      const std::uint64_t page = random.below(1 + random.below(14)) * 5;
      use = {Address{256 * page + random.below(256)}, random.below(3) == 0 ? Access::store : Access::load};
      refs += fmt::format("{:#x}{},", number(use.address), use.access == Access::store ? "w" : "");
    }
    const std::string words = keys + " | addresses=true refs=" + refs;
    SCOPED_TRACE(words);
    const Json run = timed(words, {})["system"];
    const Translated translated = follow_addresses(keys, uses);
    EXPECT_EQ(translated.faults(), run["faults"]);
    EXPECT_EQ(translated.tlb_misses(), run["tlb_misses"]);
    EXPECT_EQ(translated.disk_reads(), run["disk_reads"]);
    EXPECT_EQ(translated.disk_writes(), run["disk_writes"]);
    EXPECT_EQ(nanoseconds(translated.time()), run["time_ns"].get<double>());
  }
}

TEST(Translation, HandsOutFramesInTheGivenOrderAndThenEvicts) {
  const std::string machine = "memory.page_size=256 memory.frames=16 os.policy=fifo";
  const auto uses = reads_of({0x310, 0x420, 0x530, 0x140});
  EXPECT_THAT(physical_of(follow_addresses(machine, uses, {.map = "1=1"})),
              testing::ElementsAre(0x010, 0x220, 0x330, 0x140));
  EXPECT_THAT(physical_of(follow_addresses(machine + " memory.kernel_frames=4", uses)),
              testing::ElementsAre(0x410, 0x520, 0x630, 0x740));
  const Translated tight = follow_addresses(machine, uses, {.map = "1=1:M=1", .free = "0xF,9"});
  EXPECT_THAT(physical_of(tight), testing::ElementsAre(0xF10, 0x920, 0x130, 0xF40));
  EXPECT_EQ(tight.rows[2].victim, Page{1});
  EXPECT_EQ(tight.rows[2].time.disk, std::chrono::milliseconds(20)) << "a write, and then a read";
  EXPECT_EQ(tight.rows[3].time.disk, std::chrono::milliseconds(10));
}

TEST(Translation, StartsFromGivenBitsAndTlbEntries) {
  const std::string machine = "memory.page_size=256 memory.frames=3 os.policy=clock tlb.entries=2";
  const auto uses = reads_of({0x300, 0x900});
  const Translated given = follow_addresses(machine, uses, {.map = "1=0:R=1 2=1 3=2", .tlb = "3"});
  EXPECT_TRUE(given.rows[0].tlb_hit);
  EXPECT_EQ(given.rows[1].victim, Page{2});
  const Translated plain = follow_addresses(machine, uses, {.map = "1=0 2=1 3=2"});
  EXPECT_FALSE(plain.rows[0].tlb_hit);
  EXPECT_EQ(plain.rows[1].victim, Page{1});
}

TEST(Translation, WalksOnlyAsFarAsThereAreTables) {
  const Translated translated =
      follow_addresses("cpu.address_bits=32 page_table.split=4,6,10 page_table.level_latency=100ns",
                       reads_of({0x10802000, 0x10803000, 0x10c00000, 0x20000000}), {.map = "0x10802=7"});
  EXPECT_THAT(translated.rows[0].indices, testing::ElementsAre(1, 2, 2));
  std::vector<std::int64_t> walks;
  for (const TranslatedAddress& row : translated.rows) walks.push_back(row.time.walk / std::chrono::nanoseconds(100));
  EXPECT_THAT(walks, testing::ElementsAre(3, 3 + 3, 2 + 3, 1 + 3)) << "the retry after a fault walks again";
}

TEST(Translation, RefusesAStateThatCannotBe) {
  const auto follow = [](const MemoryTexts& texts, const std::string& more = "") {
    follow_addresses("memory.page_size=256 memory.frames=3 cpu.address_bits=12 tlb.entries=2 tlb.ways=1" + more,
                     reads_of({0}), texts);
  };
  EXPECT_REFUSED(follow({.map = "1=2,0x7=2"}), "pages 1 and 0x7 are both in frame 2");
  EXPECT_REFUSED(follow({.map = "1=2,1=0"}), "page 1 is mapped twice");
  EXPECT_REFUSED(follow({.map = "1=0,2=1,3=2,4=3"}), "4 pages do not fit in the 3 frames");
  EXPECT_REFUSED(follow({.map = "1=3"}), "there is no frame 3");
  EXPECT_REFUSED(follow({.map = "16=0"}), "does not fit in the 4 bits");
  EXPECT_REFUSED(follow({.map = "1=0"}, " memory.kernel_frames=1"), "frame 0 is the kernel's");
  EXPECT_REFUSED(follow({.map = "1:2"}), "PAGE=FRAME");
  EXPECT_REFUSED(follow({.map = "1=0:X=1"}), "unknown option");
  EXPECT_REFUSED(follow({.map = "1=0", .free = "0"}), "frame 0 is not free");
  EXPECT_REFUSED(follow({.free = "1,1"}), "listed twice");
  EXPECT_REFUSED(follow({.free = "none"}), "no frame is left");
  EXPECT_REFUSED(follow({.tlb = "1"}), "page 1 is not in memory");
  EXPECT_REFUSED(follow({.map = "1=0,3=1", .tlb = "1,3"}), "more pages fall in set 1");
  EXPECT_REFUSED(follow({}, " page_table.split=3,3"), "make an address of 14 bits");
  EXPECT_REFUSED(follow_addresses("cpu.address_bits=16", reads_of({0, 0x10000})),
                 "address 2, which is 0x10000, has 17 bits");
}

}  // namespace
}  // namespace pagelab::test
