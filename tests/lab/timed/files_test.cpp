// The page cache, on cases whose answers can be worked by hand.
#include "tests/lab/timed/events.h"

namespace pagelab::test {
namespace {

/// `count` calls that each read the next `kib` KiB of a file.
std::string reads_in_order(std::uint64_t count, std::uint64_t kib, const std::string& between = "") {
  std::string lines;
  for (std::uint64_t i = 0; i < count; ++i) lines += fmt::format("1 read data {}K {}K\n{}", i * kib, kib, between);
  return lines;
}

}  // namespace

TEST(PageCache, ReadsAPageOnceWhoeverMapsOrReadsIt) {
  const std::string lines = "1 map 0x40000 32K file=lib\n2 map 0x900000 16K file=lib offset=16K\n" +
                            touch("1 I", 0x40000, 8) + touch("2 I", 0x900000, 4) + "3 read lib 0 32K\n";
  EXPECT_EQ(system_of_events(lines)["file_reads"], 8);
  EXPECT_EQ(system_of_events(lines)["peak_frames"], 8);
}

TEST(PageCache, KeepsAFileAfterItsUserHasGone) {
  const Json system = system_of_events("1 fork 2\n1 wait 2\n1 read data 0 16K\n2 read data 0 16K\n");
  EXPECT_EQ(system["file_reads"], 4);
  EXPECT_EQ(system["faults"], 0);
}

TEST(PageCache, SendsEachPageBackToWhereItBelongs) {
  const auto two_passes = [](const std::string& how, const char* start) {
    const std::string pass = touch(start, 0x40000, 20);
    return system_of_events("1 map 0x40000 80K file=data " + how + "\n" + pass + pass, "memory.frames=4");
  };
  EXPECT_EQ(two_passes("shared", "1 R")["disk_writes"], 0);
  const Json shared = two_passes("shared", "1 W");
  EXPECT_EQ(shared["file_writes"], 36);
  EXPECT_EQ(shared["swap_writes"], 0);
  const Json copied = two_passes("private", "1 W");
  EXPECT_EQ(copied["file_reads"], 20);
  EXPECT_EQ(copied["file_writes"], 0);
  EXPECT_EQ(copied["swap_reads"], 20);
}

TEST(PageCache, AWriteReadsOnlyThePagesThatItChangesInPart) {
  const Json system = system_of_events("1 write data 2K 12K\n1 read data 0 16K\n");
  EXPECT_EQ(system["file_reads"], 2);
  EXPECT_EQ(system["cache_misses"], 4);
  EXPECT_EQ(system["cache_hits"], 4);
  const Json tight = system_of_events("1 write data 0 40K\n1 read data 0 4K\n", "memory.frames=4");
  EXPECT_EQ(tight["file_writes"], 7);
  EXPECT_EQ(tight["file_reads"], 1);
}

TEST(PageCache, ACallPaysForTheBytesThatItCopies) {
  EXPECT_EQ(system_of_events("1 read data 1K 10K\n", "os.files=cached os.copy_cost=4us")["time_ns"], 10'000);
}

TEST(PageCache, CachedFilesTakeNoFramesAndNoReads) {
  const std::string lines =
      "1 map 0x40000 16K file=lib\n" + touch("1 I", 0x40000, 4) + "1 read data 0 8K\n1 W 0x40000\n";
  const auto reads_and_peak = [&](const std::string& files) {
    const Json system = system_of_events(lines, "os.files=" + files);
    return std::pair<int, int>(system["file_reads"], system["peak_frames"]);
  };
  EXPECT_EQ(reads_and_peak("disk"), std::pair(6, 7));
  EXPECT_EQ(reads_and_peak("code-cached"), std::pair(2, 3));
  EXPECT_EQ(reads_and_peak("cached"), std::pair(0, 1));
}

TEST(ReadAhead, LetsTheDiskWorkWhileASequentialReaderComputes) {
  const std::string lines = reads_in_order(256, 4, "1 compute 1000000\n");
  const std::string machine = "memory.frames=512 cpu.instruction_time=1ns disk.latency=1ms ";
  const Json without = system_of_events(lines, machine + "os.file_readahead=1");
  EXPECT_EQ(without["disk_requests"], 256);
  EXPECT_EQ(without["time_ns"], 512e6);
  const Json with = system_of_events(lines, machine);
  EXPECT_EQ(with["file_reads"], 256);
  EXPECT_EQ(with["cache_misses"], 2);  // the first call, and the second, which shows that the reader is sequential
  EXPECT_EQ(with["readahead_used"], 254);
  EXPECT_EQ(with["time_ns"], 258e6);
}

TEST(ReadAhead, ReadsNothingExtraForCallsThatJump) {
  const Json system = system_of_events("1 read data 400K 16K\n1 read data 0 16K\n1 read data 200K 16K\n");
  EXPECT_EQ(system["file_reads"], 12);
  EXPECT_EQ(system["disk_requests"], 3);
}

TEST(ReadAhead, AFaultReadsAndMapsItsNeighbours) {
  const std::string lines = "1 map 0x40000 64K file=data\n1 R 0x48000\n" + touch("1 R", 0x40000, 16);
  const auto faults = [&](const std::string& keys) {
    const Json system = system_of_events(lines, keys);
    return std::pair<int, int>(system["major_faults"], system["minor_faults"]);
  };
  EXPECT_EQ(faults(""), std::pair(16, 0));
  EXPECT_EQ(faults("os.read_around=16"), std::pair(1, 15));
  EXPECT_EQ(faults("os.read_around=16 os.fault_around=8"), std::pair(1, 1));
  EXPECT_EQ(faults("os.files=cached os.fault_around=4"), std::pair(0, 4));
}

TEST(FileDevice, WorksBesideThePagingDevice) {
  const auto time_with = [](const std::string& keys) {  // one page of swap, and one of a file, at the same moment
    return system_of_events("1 R 0x1000\n2 read data 0 4K\n", "os.first_touch=disk memory.latency=1us " + keys);
  };
  EXPECT_EQ(time_with("")["time_ns"], 20e6);
  const Json apart = time_with("os.file_device=second");
  EXPECT_EQ(apart["time_ns"], 10'001'000);
  EXPECT_GT(apart["file_disk_utilization"], 0.99);
  EXPECT_LT(time_with("os.file_device=laptop-nvme")["file_disk_utilization"], 0.02);
  EXPECT_GT(time_with("disk.model=zram")["file_disk_utilization"], 0.5);
}

TEST(PageCache, OptForeseesReadCalls) {
  std::string lines;  // a loop of five pages in four frames: after the first four, one miss in every four
  for (int lap = 0; lap < 4; ++lap) lines += "1 read data 0 20K\n";
  EXPECT_EQ(system_of_events(lines, "memory.frames=4")["file_reads"], 20);
  EXPECT_EQ(system_of_events(lines, "memory.frames=4 os.policy=opt")["file_reads"], 8);
}

}  // namespace pagelab::test
