// The fair scheduler, and memory pressure.
#include "tests/lab/timed/events.h"

namespace pagelab::test {

TEST(FairScheduler, LetsAWokenProcessRunAtOnce) {
  const std::string pair =
      " run.duration=1s disk.latency=100us | pattern=sequential pages=100000 | pattern=uniform pages=4";
  const auto faults = [&](const std::string& name) {
    return timed("os.scheduler=" + name + pair)["processes"][0]["faults"];
  };
  EXPECT_LT(faults("round-robin"), 60);  // one in each quantum of 20 ms
  EXPECT_GT(faults("fair"), 9700);       // one in each 100.5 us, from the first tick on
}

TEST(FairScheduler, GivesEqualSharesAndNoCreditForALateStart) {
  const Json result = timed(
      "os.scheduler=fair os.first_touch=zero memory.latency=10us clock.tick=1ms run.duration=3s | pattern=uniform "
      "pages=4 count=2 "
      "| pattern=uniform pages=4 start=1500ms");
  EXPECT_NEAR(result["processes"][0]["cpu_ns"]["user"], 1.25e9, 2e7);
  EXPECT_NEAR(result["processes"][1]["cpu_ns"]["user"], 1.25e9, 2e7);
  EXPECT_NEAR(result["processes"][2]["cpu_ns"]["user"], 0.5e9, 2e7);
}

TEST(Pressure, CountsRefaultsAndNotFirstReads) {
  const std::string loop = " | pattern=sequential pages=5 writes=0 references=20";
  EXPECT_EQ(system_of("memory.frames=5" + loop)["pressure"], (Json{{"some", 0.0}, {"full", 0.0}}));
  const Json system = system_of("memory.frames=4" + loop);  // 20 reads of 10 ms, of which 15 are refaults
  EXPECT_DOUBLE_EQ(system["pressure"]["some"], 150e6 / system["time_ns"].get<double>());
  EXPECT_EQ(system["pressure"]["full"], system["pressure"]["some"]);
}

TEST(Pressure, IsNotFullWhileAnotherProcessWorks) {
  const Json pressure = system_of(
      "os.allocation=fixed os.scheduler=fair memory.latency=10us run.warmup=1s run.duration=1s | pattern=sequential "
      "pages=5 writes=0 frames=4 "
      "| pattern=uniform pages=4 frames=4")["pressure"];
  EXPECT_GT(pressure["some"], 0.99);
  EXPECT_EQ(pressure["full"], 0);
}

TEST(Pressure, CountsAVictimsWriteAndTheWorkOfZram) {
  const std::string stream = " memory.frames=4 | pattern=sequential pages=14 writes=1 references=14";
  const Json disk = system_of(stream);  // ten writes, and fourteen first reads
  EXPECT_DOUBLE_EQ(disk["pressure"]["some"], 100e6 / disk["time_ns"].get<double>());
  const Json zram = system_of("disk.model=zram os.first_touch=zero" + stream);
  EXPECT_DOUBLE_EQ(zram["pressure"]["full"], 120e3 / zram["time_ns"].get<double>());
}

}  // namespace pagelab::test
