// The mechanisms that come from Linux, each on a case that can be worked by hand, and then together against Linux.
#include <fstream>

#include "base/names.h"
#include "base/random.h"
#include "tests/lab/timed/events.h"

namespace pagelab::test {
namespace {

/// What Linux counted for a case, by the column's name.
std::map<std::string, double> measured_on_linux(const std::string& programs, const std::string& policy) {
  std::ifstream file(source_path("tests/lab/timed/linux.csv"));
  std::string header;
  std::getline(file, header);
  const std::vector<std::string_view> names = split(header, ",");
  std::map<std::string, double> counts;
  for (std::string line; std::getline(file, line);) {
    const std::vector<std::string_view> cells = split(line, ",");
    if (cells[0] != programs || cells[2] != policy) continue;
    for (std::size_t i = 5; i < names.size(); ++i) counts[std::string(names[i])] = std::stod(std::string(cells[i]));
  }
  return counts;
}

/// The accesses of `probe skewed` in scripts/linux/probe.c.
std::string skewed_probe(std::uint64_t pages, std::uint64_t count) {
  constexpr std::uint64_t kStart = 0x1000'0000;
  std::uint64_t state = 1;
  const auto draw_below = [&](std::uint64_t limit) {
    state = state * 6364136223846793005U + 1442695040888963407U;
    return (state >> 33) % limit;
  };
  std::string lines = fmt::format("1 map {:#x} {}K\n", kStart, 4 * pages) + touch("1 W", kStart, pages);
  for (std::uint64_t i = 0; i < count; ++i)
    lines += touch(i % 3 == 0 ? "1 W" : "1 R", kStart + 4096 * draw_below(draw_below(pages) + 1), 1);
  return lines;
}

}  // namespace

TEST(ZeroPage, StandsForPagesThatHaveOnlyBeenRead) {
  const std::string references = touch("1 R", 0x10000, 4) + "1 W 0x10000\n1 R 0x10000\n";
  const std::string lines = "1 map 0x10000 16K\n" + references;
  const Json with = system_of_events(lines, "os.zero_page=true");
  EXPECT_EQ(with["faults"], 5);
  EXPECT_EQ(with["zero_fills"], 1);
  EXPECT_EQ(with["peak_frames"], 1);
  EXPECT_EQ(system_of_events(lines)["peak_frames"], 4);
  EXPECT_EQ(system_of_events(references, "os.zero_page=true")["peak_frames"], 4);  // nothing says that they are new
}

TEST(StoreFreesSlot, CostsAMinorFaultAndNoOtherWrite) {
  // Page 0 goes to swap, comes back for a load, and is then stored to twice.
  const std::string lines = touch("1 W", 0, 3) + "1 R 0x0\n1 W 0x0\n1 W 0x0\n1 R 0x1000\n1 R 0x2000\n1 R 0x0\n";
  const Json kept = system_of_events(lines, "memory.frames=2");
  const Json freed = system_of_events(lines, "memory.frames=2 os.store_frees_slot=true");
  EXPECT_EQ(kept["minor_faults"], 3);
  EXPECT_EQ(freed["minor_faults"], 4);
  EXPECT_EQ(freed["swap_writes"], 4);
  EXPECT_EQ(kept["swap_writes"], 4);
}

TEST(SwapReadAhead, FollowsASweepAndGivesUpOnJumps) {
  const std::string fill = touch("1 W", 0, 128);
  // The first window is centred on page 0, and so ends with page 4. Then each fault reads the next eight.
  const Json sweep = system_of_events(fill + touch("1 R", 0, 128), "memory.frames=64 os.readahead=8");
  EXPECT_EQ(sweep["major_faults"], 1 + 16);
  EXPECT_EQ(sweep["swap_reads"], 128);
  EXPECT_EQ(sweep["readahead_used"], 128 - 17);
  std::string jumps;  // with no hit, the windows are 8, 4, 2, 1 and 1
  for (const std::uint64_t page : {10, 20, 30, 40, 50}) jumps += touch("1 R", page * 4096, 1);
  EXPECT_EQ(system_of_events(fill + jumps, "memory.frames=64 os.readahead=8")["swap_reads"], 16);
}

TEST(ReclaimBatch, WritesABatchInOneRequest) {
  const std::string stream =
      " os.first_touch=zero memory.frames=64 | pattern=sequential pages=128 writes=1 references=128";
  EXPECT_EQ(system_of(stream)["disk_requests"], 64);
  const Json batched = system_of("os.reclaim_batch=8" + stream);
  EXPECT_EQ(batched["disk_requests"], 8);
  EXPECT_EQ(batched["disk_writes"], 64);
}

TEST(ReclaimBatch, LeavesAWrittenPageInTheSwapCache) {
  // A pass writes the oldest pages, and frees fewer than it has written. Page 12 is among those that stay.
  const std::string lines = touch("1 W", 0, 65);
  const std::string machine = "memory.frames=64 os.reclaim_batch=8 os.policy=linux";
  const Json before = system_of_events(lines, machine);
  ASSERT_GT(before["swap_writes"], 12);
  ASSERT_LT(before["evictions"], 12);
  const Json after = system_of_events(lines + touch("1 R", 12 * 4096, 1), machine);
  EXPECT_EQ(after["minor_faults"], 66);
  EXPECT_EQ(after["swap_reads"], 0);
}

TEST(ReclaimBatch, SleepsWhileTheQueueIsFullOfWrites) {
  // Every request is one page and takes 1 ms, and the disk serves up to 32 at once.
  const auto with_depth = [](const std::string& depth) {
    return system_of_events(touch("1 W", 0, 1000),
                            "memory.frames=256 os.reclaim_batch=32 os.policy=linux os.cluster=1 disk.model=ssd "
                            "disk.channels=32 disk.write_latency=1ms disk.bandwidth=1024GiB os.write_depth=" +
                                depth);
  };
  const Json one = with_depth("1");
  EXPECT_NEAR(one["time_ns"].get<double>() / 1e6, one["swap_writes"], 2);
  const Json eight = with_depth("8");
  EXPECT_NEAR(eight["time_ns"].get<double>() / 1e6, eight["swap_writes"].get<double>() / 8, 15);
}

/// The tables leave four frames. Three are always being read into, so a pass can evict only the original.
TEST(ReclaimBatch, LetsACopyThroughThoughEveryPassEvictsItsOriginal) {
  std::string lines;
  for (int process = 1; process <= 6; ++process)
    lines += fmt::format("{0} map 0x10000 16K file=f{0}\n", process) + touch(fmt::format("{} W", process), 0x10000, 4);
  for (const std::string policy : {"linux", "mglru"}) {
    const Json system = system_of_events(lines,
                                         "memory.frames=16 os.reclaim_batch=32 os.tables_take_frames=true "
                                         "cpu.address_bits=48 page_table.levels=4 os.policy=" +
                                             policy);
    EXPECT_EQ(system["cow_copies"], 24) << policy;
  }
}

TEST(LinuxPolicies, TakeAFileThatIsReadOnceBeforeAnyAnonymousPage) {
  const std::string lines = touch("1 W", 0, 100) + "1 read data 0 8M\n" + touch("1 R", 0, 100);
  EXPECT_EQ(system_of_events(lines, "memory.frames=256")["swap_reads"], 100);
  for (const std::string keys : {"os.policy=linux", "os.policy=linux os.reclaim_batch=32", "os.policy=mglru"}) {
    EXPECT_EQ(system_of_events(lines, "memory.frames=256 " + keys)["swap_writes"], 0) << keys;
  }
}

TEST(LinuxPolicies, SwappinessMovesThePagingFromFilesToSwap) {
  std::string lines = "1 map 0x100000 800K\n1 map 0x200000 800K file=data\n";
  Random random(1);
  for (int i = 0; i < 10'000; ++i)
    lines += touch(i % 2 == 0 ? "1 W" : "1 R", (i % 2 + 1) * 0x100000 + 4096 * random.below(200), 1);
  for (const std::string policy : {"linux", "mglru"}) {
    const auto with = [&](const char* swappiness) {
      return system_of_events(lines, "memory.frames=300 os.policy=" + policy + ":swappiness=" + swappiness);
    };
    const Json low = with("1");
    const Json high = with("200");
    EXPECT_LT(low["swap_reads"], high["swap_reads"]) << policy;
    EXPECT_GT(low["file_reads"], high["file_reads"]) << policy;
  }
}

TEST(LinuxPolicies, ActivateCodeAtItsFirstReference) {
  // One use of a mapped page, and then a scan of twice the memory. Only an active page outlasts it.
  const auto faults_with = [](const std::string& access) {
    const std::string use = "1 " + access + " 0x10000\n";
    return system_of_events("1 map 0x10000 4K file=lib\n" + use + "1 read data 0 256K\n" + use,
                            "memory.frames=16 os.policy=linux")["major_faults"];
  };
  EXPECT_EQ(faults_with("R"), 2);
  EXPECT_EQ(faults_with("I"), 1);
}

TEST(Overhead, PageTablesTakeFrames) {
  const std::string loop = " cpu.address_bits=48 memory.frames=10 | pattern=sequential pages=8 writes=0 references=80";
  EXPECT_EQ(system_of(loop)["faults"], 8);
  const Json system = system_of("os.tables_take_frames=true" + loop);  // a table at each of four levels leaves six
  EXPECT_EQ(system["overhead_frames"], 4);
  EXPECT_EQ(system["faults"], 80);
}

TEST(Overhead, CompressedPagesTakeFramesAndTooManyAreTold) {
  const auto stream = [](int pages) {
    return timed(
        fmt::format("disk.model=zram disk.compression=4 os.first_touch=zero memory.frames=20 run.references={0} "
                    "| pattern=sequential writes=1 pages={0}",
                    pages));
  };
  const Json fitting = stream(32);  // 16 pages in frames, and 16 in the other four
  EXPECT_EQ(fitting["system"]["overhead_frames"], 4);
  EXPECT_EQ(fitting["processes"][0]["resident_pages"], 16);
  EXPECT_TRUE(fitting["notes"].empty());
  const Json overfull = stream(105);  // five in frames, and 100 that need 25 where 15 are allowed
  EXPECT_EQ(overfull["system"]["excess_frames"], 10);
  EXPECT_THAT(overfull["notes"].dump(), testing::HasSubstr("would have killed"));
}

TEST(KernelCosts, EachIsPaidOnceForWhatItCounts) {
  // Ten reads, each of which is given a frame; six evictions with their writes; and sixteen requests.
  const Json system = system_of(
      "memory.frames=4 os.frame_cost=1ns os.evict_cost=1s os.read_cost=100ns os.write_cost=10us os.request_cost=1ms | "
      "pattern=sequential pages=10 writes=1 references=10");
  EXPECT_EQ(system["cpu_ns"]["kernel"], 10 + 1000 + 60'000 + 16'000'000 + 6'000'000'000);
}

TEST(LinuxQemu, AgreesWithWhatLinuxCounted) {
  const Scratch scratch;
  const std::string trace = scratch.write("t.events", skewed_probe(3000, 30'000));
  for (const std::string policy : {"linux", "mglru"}) {
    const auto real = measured_on_linux("probe skewed 3000 30000", policy);
    const Json system =
        timed("preset=linux-qemu memory.frames=2000 os.policy=" + policy + " | trace=" + trace, {})["system"];
    EXPECT_NEAR(system["time_ns"].get<double>() / 1000 / real.at("time_us"), 1, 0.1) << policy;
    for (const char* field : {"major_faults", "swap_reads", "swap_writes"}) {
      EXPECT_NEAR(system[field].get<double>() / real.at(field), 1, 0.1) << policy << " " << field;
    }
  }
}

/// Three pages go round two frames: stores first, and then loads.
TEST(Zram, ALoadFreesTheCompressedCopySoThePageIsWrittenAgain) {
  const std::string lines = touch("1 W", 0, 3) + touch("1 R", 0, 3) + touch("1 R", 0, 3);
  const std::string keys = "memory.frames=2 os.store_frees_slot=true ";
  EXPECT_EQ(system_of_events(lines, keys + "disk.model=ssd")["disk_writes"], 3);
  EXPECT_EQ(system_of_events(lines, keys + "disk.model=zram")["disk_writes"], 7);
}

}  // namespace pagelab::test
