#include <gtest/gtest.h>

#include <list>
#include <map>

#include "hw/mmu/translator.h"

namespace pagelab {
namespace {

using namespace std::chrono_literals;

/// An x86-64 shape, in which a walk takes 1 ns a level.
HardwareConfig four_levels() {
  HardwareConfig config;
  config.cpu.address_bits = 48;
  config.page_table.level_latency = 1ns;
  return config;
}

struct Core {
  explicit Core(const HardwareConfig& config) : table(config), mmu(config, 1) { mmu.activate(table, Asid{0}); }

  PageTableEntry& map(std::uint64_t page) {
    PageTableEntry& entry = table.make(Page{page});
    entry.frame = Frame{static_cast<std::uint32_t>(page)};
    entry.present = entry.writable = true;
    return entry;
  }
  Translation use(std::uint64_t page, Access access = Access::load) {
    return mmu.translate({.page = Page{page}, .access = access});
  }

  PageTable table;
  Translator mmu;
};

}  // namespace

TEST(Walker, StopsAtTheFirstMissingTable) {
  Core core(four_levels());
  core.map(0);
  EXPECT_EQ(core.use(1U << 27).walk, 1ns);
  EXPECT_EQ(core.use(1U << 18).walk, 2ns);
  EXPECT_EQ(core.use(1U << 9).walk, 3ns);
  EXPECT_EQ(core.use(1).walk, 4ns);
  EXPECT_EQ(core.use(1).outcome, Outcome::absent);
  EXPECT_EQ(core.use(0).walk, 4ns);
  EXPECT_EQ(core.use(0).walk, 0ns);
}

TEST(Walker, StartsFromTheDeepestCachedTable) {
  HardwareConfig config = four_levels();
  config.page_table.walk_cache = 8;
  Core core(config);
  for (const std::uint64_t page : {0, 1, 512, 1 << 18}) core.map(page);
  EXPECT_EQ(core.use(0).walk, 4ns);
  EXPECT_EQ(core.use(1).walk, 1ns);
  EXPECT_EQ(core.use(512).walk, 2ns);
  EXPECT_EQ(core.use(1 << 18).walk, 3ns);
}

TEST(PageTable, TakesTheBytesOfTheTablesThatExist) {
  Core core(four_levels());
  core.map(0);
  EXPECT_EQ(core.table.bytes(), 4 * 4096);
  core.map(std::uint64_t{1} << 35);
  EXPECT_EQ(core.table.bytes(), 7 * 4096);
  EXPECT_EQ(PageTable({.cpu = {.address_bits = 32}, .page_table = {.levels = 1, .entry_size = Bytes{4}}}).bytes(),
            4 << 20);
}

TEST(Mmu, SetsRAtAFillAndMAtTheFirstStore) {
  Core core(four_levels());
  PageTableEntry& entry = core.map(5);
  core.use(5);
  EXPECT_TRUE(entry.referenced && !entry.modified);
  entry.referenced = false;
  core.use(5, Access::store);
  EXPECT_TRUE(!entry.referenced && entry.modified) << "a TLB hit does not set R again";
  core.mmu.invalidate(Asid{0}, Page{5});
  core.use(5);
  EXPECT_TRUE(entry.referenced);
  core.map(6).writable = false;
  EXPECT_EQ(core.use(6, Access::store).outcome, Outcome::read_only);
}

TEST(Mmu, ASecondLevelCatchesWhatASplitFirstLevelMisses) {
  HardwareConfig config = four_levels();
  config.tlb = {.data = {1, 1}, .code = {1, 1}, .second = {6, 2}, .latency = 1ns, .second_latency = 7ns};
  Core core(config);
  for (const std::uint64_t page : {1, 2, 3}) core.map(page);
  core.use(1, Access::fetch);
  core.use(2);
  core.use(3);
  EXPECT_EQ(core.use(1, Access::fetch).tlb, 1ns);
  const Translation again = core.use(2);
  EXPECT_TRUE(again.second_level_hit && !again.walked && again.tlb == 8ns);
}

TEST(Tlb, MissesAsAPlainModelDoesThroughEitherInterface) {
  for (const TlbReplacement replacement : {TlbReplacement::lru, TlbReplacement::fifo}) {
    HardwareConfig config;
    config.tlb = {.data = {12, 4}, .replacement = replacement};
    Core core(config);
    for (std::uint64_t page = 0; page < 30; ++page) core.map(page);
    std::map<std::uint64_t, std::list<std::uint64_t>> sets;
    Random random(3);
    int direct_hits = 0;
    for (int i = 0; i < 5000; ++i) {
      const std::uint64_t page = random.below(30);
      std::list<std::uint64_t>& set = sets[page % 3];
      const bool misses = std::ranges::count(set, page) == 0;
      if (misses || replacement == TlbReplacement::lru) {
        set.remove(page);
        set.push_back(page);
      }
      if (set.size() > 4) set.pop_front();
      const Reference reference{.page = Page{page}};
      Frame frame{};
      const bool hit_directly = core.mmu.translate_hits({&reference, 1}, &frame).references == 1;
      ASSERT_EQ(!hit_directly && core.use(page).walked, misses) << "reference " << i;
      direct_hits += hit_directly ? 1 : 0;
    }
    EXPECT_GT(direct_hits, 1000);
  }
}

TEST(Translator, NeverServesALoadFromTheTlbForCode) {
  const HardwareConfig config{.tlb = {.code = {1, 1}}};
  PageTable table(config);
  for (std::uint64_t page = 0; page < 3000; ++page) table.make(Page{page}).present = true;
  Translator mmu(config, 1);
  mmu.activate(table, Asid{0});
  std::size_t hits = 0;
  for (std::uint64_t page = 0; page < 3000; ++page) {  // every hint comes to point at the one entry for code
    mmu.translate({.page = Page{page}, .access = Access::fetch});
    const Reference load{.page = Page{page}};
    Frame frame{};
    hits += mmu.translate_hits({&load, 1}, &frame).references;
  }
  EXPECT_EQ(hits, 0U);
}

}  // namespace pagelab
