#include "workloads/traces/streams.h"

#include "tests/workloads/traces/batches.h"
#include "workloads/traces/summary.h"

namespace pagelab::test {
namespace {

const char* const kWeighted =
    "1 map 0 64K\n1 R 0x1000 references=10 instructions=4\n1 R 0x2000 references=20 instructions=10\n1 exit\n";

TEST(FirstOf, CountsWeightsAndCutsTheLast) {
  EXPECT_EQ(told(*first_of(stream_of(kWeighted), 10)()), "map 1*10/4");
  EXPECT_EQ(told(*first_of(stream_of(kWeighted), 16)()), "map 1*10/4 2*6/3");
  EXPECT_EQ(told(*first_of(stream_of(kWeighted), 30)()), "map 1*10/4 2*20/10 exit");
  EXPECT_EQ(told(*first_of(stream_of("1 2 3"), 2)()), "1 2");
}

TEST(Looping, EndsEachLapWithAnExec) {
  EXPECT_EQ(told(*looping(stream_of(kWeighted), 15)(), 8), "map 2*20/10 exec map 1*10/4 2*20/10 exec map");
  EXPECT_EQ(told(*looping(stream_of("1 compute 1"), 0)(), 4), "compute exec compute exec");
  EXPECT_EQ(told(*looping(stream_of("1 R 0 references=2"), 0)(), 3), "0*2/0 0*2/0 0*2/0");
  EXPECT_EQ(told(*looping(stream_of("1 2 3"), 2)(), 8), "3 1 2 3 1 2 3 1");
}

TEST(Looping, KeepsOnlyTheMappingsBeforeItsOffset) {
  const auto open = stream_of(
      "1 exec\n1 map 0 8K\n1 fork 2\n1 read f 0 1\n1 compute 9\n1 unmap 0 4K\n1 R 0x1000\n1 R 0x2000\n1 wait 2\n");
  EXPECT_EQ(told(*looping(open, 1)(), 14), "exec map unmap 2 exec exec map fork read compute unmap 1 2 wait");
}

TEST(Looping, EndsIfALapDoesNoWork) { EXPECT_EQ(told(*looping(stream_of("1 map 0 4K\n1 exit"), 0)(), 9), "map"); }

TEST(Summarise, FollowsFamiliesInAnyOrder) {
  const auto open = stream_of(
      "c R 0x5000\nb fork c\nb exec sort\nb fork d\nb compute 100\n"
      "a exec sh\na fork b\na exec make\na I 0x1000 references=7 instructions=3\n");
  std::vector<std::string> rows;
  for (const Summary& each : summarise(*open())) {
    rows.push_back(fmt::format("{} of {}: {} {} {}", each.program, each.parent ? int(number(*each.parent)) : -1,
                               each.references, each.instructions, each.has_events));
  }
  EXPECT_THAT(rows, testing::ElementsAre("sh of 1: 1 0 false", "sort of 3: 0 100 true", "sort of 1: 0 0 false",
                                         "make of -1: 7 3 true"));
}

TEST(Summarise, TellsEventsAndWeightsApartByTheDigest) {
  std::set<std::uint64_t> digests;
  for (const char* text : {"1 R 0 references=2", "1 R 0 references=3", "1 read a 0 1", "1 read b 0 1", "1 write b 0 1"})
    EXPECT_TRUE(digests.insert(summarise(*stream_of(text)()).at(0).digest).second) << text;
}

TEST(Split, KeepsEventsAndWeights) {
  const auto open = stream_of("2 R 0x1000 references=5\n1 fork 2\n3 read f 0 1\n2 exit\n1 W 0x2000 instructions=9\n");
  const auto streams = split_by_process(*open());
  ASSERT_EQ(streams.size(), 3U);
  EXPECT_EQ(told(*streams[0]()), "1*5/0 exit");
  EXPECT_EQ(told(*streams[1]()), "fork 2*1/9");
  const Event read{.kind = Event::Kind::read, .length = Bytes{1}, .file = "f", .file_size = Bytes{1}};
  EXPECT_TRUE(events_in(*streams[2]()) == std::vector{read});
}

}  // namespace
}  // namespace pagelab::test
