// What a setting comes to: its device, its scale, and whether it has any effect.
#include "tests/lab/timed/timed.h"
#include "tests/support/errors.h"
#include "tests/support/files.h"

namespace pagelab::test {
namespace {

using std::chrono::microseconds;

Scenario resolved(const std::string& words, const std::string& file = "") {
  Settings settings = settings_from(words);
  settings.file = parse_settings(file, "s.toml").file;
  return resolve(settings);
}

Footprint footprint_of(const std::string& words) {
  Sources sources;
  return programs_of(resolved("os.allocation=proportional " + words), sources, false).back().footprint;
}

}  // namespace

TEST(Device, BringsItsOwnFiguresToAnyMachine) {
  for (const std::string machine : {"textbook", "vax780", "desktop-hdd", "laptop-nvme", "phone-zram"}) {
    const auto disk = [&](const std::string& words) {
      return resolved("memory.page_size=4k preset=" + machine + " " + words).hardware.disk;
    };
    EXPECT_EQ(disk("disk.model=zram").read_latency, microseconds(4)) << machine;
    EXPECT_EQ(disk("disk.model=zram disk.read_latency=1us").read_latency, microseconds(1)) << machine;
    EXPECT_EQ(disk("disk.model=ssd").read_latency, microseconds(machine == "laptop-nvme" ? 80 : 90)) << machine;
    EXPECT_EQ(disk("disk.model=hdd").bandwidth, Bytes{machine == "vax780" ? 1'200'000U : 105'000'000U}) << machine;
    EXPECT_EQ(disk("disk.preset=vax780").rpm, 3600U) << machine;
    EXPECT_EQ(disk("disk.preset=laptop-nvme disk.channels=2").channels, 2U) << machine;
  }
  EXPECT_EQ(resolved("disk.preset=vax780").hardware.cpu.address_bits, 64U);
  EXPECT_REFUSED(resolved("disk.preset=vax"), "vax780");
}

TEST(Device, LeavesAFilesFiguresBehindOnlyIfTheyWereAnotherDevices) {
  const Scenario swapped = resolved("disk.model=zram", "[disk]\nmodel = 'ssd'\nread_latency = '50us'");
  EXPECT_EQ(swapped.hardware.disk.read_latency, microseconds(4));
  EXPECT_THAT(swapped.warnings, testing::ElementsAre(testing::HasSubstr("s.toml:3: disk.read_latency has no effect")));
  EXPECT_EQ(resolved("disk.model=zram", "[disk]\nread_latency = '50us'").hardware.disk.read_latency, microseconds(50));
  EXPECT_EQ(resolved("disk.model=exponential", "[disk]\nmodel = 'fixed'\nlatency = '7us'").hardware.disk.latency,
            microseconds(7));
}

TEST(PageSize, ScalesZeroingAndCompressing) {
  // Three pages of 64 KiB are 48 times 4 KiB.
  const std::string three = " memory.page_size=64k | pattern=sequential pages=3 references=3";
  EXPECT_EQ(system_of("os.first_touch=zero os.copy_cost=1us" + three)["cpu_ns"]["kernel"], 48'000);
  EXPECT_EQ(system_of("os.first_touch=zero os.copy_cost=1us os.copy_size=64k" + three)["cpu_ns"]["kernel"], 3'000);
  EXPECT_EQ(system_of("disk.model=zram disk.read_latency=2us" + three)["cpu_ns"]["kernel"], 96'000);
  EXPECT_EQ(resolved("disk.model=ssd memory.page_size=64k").hardware.disk.read_latency, microseconds(90));
  EXPECT_EQ(resolved("preset=vax780").kernel.copy_cost, microseconds(150));
  EXPECT_REFUSED(resolved("os.copy_cost=1s memory.page_size=1GiB"), "over a minute");
}

TEST(Watermark, APercentageIsAtLeastOneFrame) {
  EXPECT_EQ(resolved("memory.frames=64 os.free_low=0.5%").kernel.free_low, 1U);
  EXPECT_EQ(resolved("memory.frames=64 os.free_low=0%").kernel.free_low, 0U);
  EXPECT_EQ(resolved("memory.frames=2 os.free_low=1%").kernel.free_high, 1U);
  EXPECT_EQ(resolved("memory.frames=1 preset=laptop-nvme").kernel.free_low, 0U);
}

TEST(IdleSetting, DrawsAWarningUntilItHasAnEffect) {
  for (const auto& [setting, cure] : {std::pair{"cpu.cycle=2ns", "tlb.latency=1cycle"},
                                      {"tlb.entries=8", "page_table.level_latency=1ns"},
                                      {"page_table.walk_cache=8", "page_table.level_latency=1ns"},
                                      {"os.copy_cost=1us", "os.first_touch=zero"},
                                      {"os.io_buffers=copy", "| pattern=zipf io_every=9"}}) {
    const std::string words = setting;
    EXPECT_THAT(resolved(words).warnings,
                testing::ElementsAre(testing::HasSubstr(words.substr(0, words.find('=')) + " has no effect")));
    EXPECT_THAT(resolved(words + " " + cure).warnings, testing::IsEmpty());
  }
}

TEST(ProcessName, ThatComesFromAFileReadsBack) {
  const Json stored = to_json(resolved("| trace=" + std::string(255, 'a')));
  EXPECT_EQ(to_json(resolve(parse_settings(stored.dump(), "stored"))), stored);
  EXPECT_THROW(resolved("| trace=" + std::string(256, 'a')), InputError);
}

TEST(Footprint, CoversOnlyTheReferencesThatRun) {
  const Scratch scratch;
  const std::string trace = "| trace=" + scratch.write("t", "5 7 5 1 2 9");
  EXPECT_EQ(footprint_of(trace).pages, 5U);
  const Footprint cut = footprint_of(trace + " references=3");
  EXPECT_EQ(std::tuple(cut.pages, cut.lowest, cut.highest), std::tuple(2U, Page{5}, Page{7}));
  EXPECT_EQ(footprint_of(trace + " loop=true references=30").pages, 5U);
  EXPECT_EQ(footprint_of("| pattern=sequential pages=1000 repeat=10 references=95").pages, 10U);
}

}  // namespace pagelab::test
