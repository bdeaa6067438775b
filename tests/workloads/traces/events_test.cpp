#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "base/random.h"
#include "tests/support/errors.h"
#include "tests/support/files.h"
#include "tests/workloads/traces/batches.h"

namespace pagelab::test {
namespace {

using Kind = Event::Kind;

void read_events_text(const std::string& text, std::uint64_t page_bytes = 4096) {
  trace_from_text(text, "events")->read(PageSize(Bytes{page_bytes}));
}

TEST(Events, GiveEachLineItsFields) {
  const auto open = stream_of(
      "# a comment\n"
      "a map 0x10000 16K\n"
      "a MAP 262144 32KiB shared offset=8K file=\"my \\x22lib\\x22\" code  # and another\r\n"
      "a remap 0x10000 8K 0x80000\n"
      "a discard 0x80000 4K\n"
      "a unmap 0 1G\n"
      "a read data 100 64K\n"
      "a write data 0 1\n"
      "b exec sort\n"
      "b compute 2k\n"
      "b exit\n"
      "a fork b\n"
      "a wait b");
  const Space b{1};
  const std::vector<Event> expected{
      {.kind = Kind::map, .start = Address{0x10000}, .length = Bytes{16384}},
      {.kind = Kind::map,
       .start = Address{0x40000},
       .length = Bytes{32768},
       .file = "my \"lib\"",
       .offset = Bytes{8192},
       .file_size = Bytes{40960},
       .shared = true,
       .code = true},
      {.kind = Kind::remap, .start = Address{0x10000}, .destination = Address{0x80000}, .length = Bytes{8192}},
      {.kind = Kind::discard, .start = Address{0x80000}, .length = Bytes{4096}},
      {.kind = Kind::unmap, .length = Bytes{1U << 30}},
      {.kind = Kind::read, .length = Bytes{65536}, .file = "data", .offset = Bytes{100}, .file_size = Bytes{65636}},
      {.kind = Kind::write, .length = Bytes{1}, .file = "data", .file_size = Bytes{65636}},
      {.kind = Kind::exec, .space = b, .file = "sort"},
      {.kind = Kind::compute, .space = b, .instructions = 2000},
      {.kind = Kind::exit, .space = b},
      {.kind = Kind::fork, .child = b},
      {.kind = Kind::wait, .child = b}};
  EXPECT_TRUE(events_in(*open()) == expected);
}

TEST(Events, AreDetectedByTheirContent) {
  EXPECT_THAT(described("1 W 0x1000\n1 exit\n"), testing::StartsWith("events"));
  EXPECT_THAT(described("3 read lib 0 32K\n"), testing::StartsWith("events"));
  EXPECT_THAT(described("1 R 0x1000 references=5\n"), testing::StartsWith("events"));
  EXPECT_THAT(described("1 read 0x1000\n2 write 0x2000\n"), testing::StartsWith("addresses"));
  EXPECT_THAT(described("1 W 0x1000\n2 R 0x2000\n"), testing::StartsWith("addresses"));
  EXPECT_EQ(told(*trace_from_text("My title\n1 exit\n", "auto:skip=1")->read({})), "exit");
}

TEST(Events, AreNotSeenInTheNamesOfATable) {
  for (const std::string name : {"map", "exit", "\"s 1 references=2\"", "\"8 byte(s) @ 0x10\""}) {
    EXPECT_THAT(described("op,name\nR," + name + "\n"), testing::StartsWith("csv")) << name;
    EXPECT_THAT(described("\"op\"; \"name\"\n\"R\";" + name + "\n"), testing::StartsWith("csv")) << name;
  }
  EXPECT_THAT(described("op\tname\nR\tmap\nW\texit\n"), testing::StartsWith("csv"));
  EXPECT_THAT(described("1\texec\tname\n1\tW\t0x1000\n1\texit\n"), testing::StartsWith("events"));
}

TEST(Events, StandBetweenReferencesAtEveryPageSize) {
  const auto trace = trace_from_text("1 map 0 64K\n1 R 0x2ffe 4\n1 compute 5\n1 W 0x3ffe 4\n1 exit\n");
  EXPECT_EQ(told(*trace->read({})), "map 2 3 compute 3 4 exit");
  EXPECT_EQ(told(*trace->read(PageSize(Bytes{8192}))), "map 1 compute 1 2 exit");
  EXPECT_EQ(told(*trace->read(PageSize(Bytes{1024}))), "map 11 12 compute 15 16 exit");
  EXPECT_EQ(spelled(*trace), "0x2@1 0x3@1 0x3w@1 0x4w@1");
}

TEST(Events, ThatAreWrongGetTheirLineAndCause) {
  const std::pair<const char*, const char*> kCases[] = {
      {"1 map 0x1000 8K\n\n1 map 0x2000 4K", "line 3: 0x2000 to 0x3000 overlaps the region of line 1"},
      {"2 map 0x1000 4K\n1 map 0x1000 4K\n1 fork 2", "line 1: 0x1000 to 0x2000 overlaps the region of line 2"},
      {"1 map 0 12K\n1 unmap 0x1000 4K\n1 map 0x1000 8K", "line 3: 0x1000 to 0x3000 overlaps the region of line 1"},
      {"1 map 0 8K\n1 remap 0 4K 0x1000", "line 2: 0x1000 to 0x2000 overlaps"},
      {"1 map 0 4K\n1 remap 0 8K 0x8000", "line 2: 0x0 to 0x2000 is not all mapped"},
      {"1 exec\n1 map 0x1100 4K", "line 2: the start 0x1100 is not aligned; make it a multiple of 4 KiB"},
      {"1 map 0 4K file=f offset=100", "line 1: the offset 0x64 is not aligned"},
      {"1 wait 2", "line 1: this wait can never end: process 2 is unknown"},
      {"1 wait 2\n1 fork 2", "line 1: this wait can never end"},
      {"1 fork 2\n2 fork 3\n1 wait 3", "line 3: this wait can never end: process 3 is not a child of process 1"},
      {"1 fork 2\n1 wait 2\n1 wait 2", "line 3: this wait can never end: process 2 was waited for at line 2"},
      {"1 fork 1", "line 1: process 1 exists already"},
      {"1 fork 2\n3 fork 2", "line 2: process 2 is forked twice, first at line 1"},
      {"1 fork 2\n2 fork 1", "the forks form a cycle"},
      {"1 exit\n1 R 0", "line 2: process 1 has exited at line 1"},
      {"1 map 0xffffffffffff0000 1M", "line 1: 1 MiB from 0xffffffffffff0000 would end above"},
      {"1 read f 0xffffffffffffffff 2", "would end above"},
      {"1 read f 0 2000G", "moves at most"},
      {"1 map 0x10000000000000000 4K", "is not a number of 64 bits"},
      {"1 map 0 0", "the length is 0"},
      {"1 map 0", "too short; write it as: PROCESS map START LENGTH"},
      {"1 map 0 4K shard", "\"shard\" does not belong here"},
      {"1 map 0 4K shared private", "both shared and private"},
      {"1 map 0 4K offset=4K", "offset is for a file"},
      {"1 map 0 4K file=\"a", "a quote is not closed"},
      {"1 frok 2", "did you mean \"fork\""},
      {"map 0 4K", "a line is a process and then"},
      {"1 R 0 references=0", "line 1"},
      {"# nothing", "there are no references or events"}};
  for (const auto& each : kCases) EXPECT_REFUSED(read_events_text(each.first), each.second) << each.first;
  EXPECT_REFUSED(read_events_text("1 exit " + repeated("x", 70'000)), "line 1");
}

TEST(Events, MayUseRangesThatWereFreed) {
  read_events_text("1 map 0 4K\n1 fork 2\n1 map 0x1000 4K\n2 map 0x1000 4K\n2 exec\n2 map 0 8K");
  read_events_text("1 map 0 100\n1 remap 0 100 0x1000\n1 map 0 4K\n1 unmap 0x1000 1\n1 map 0x1000 4K");
  read_events_text("1 map 0x100 256\n1 map 0x200 256", 256);
  EXPECT_REFUSED(read_events_text("1 map 0x100 256\n1 map 0x280 256", 256), "line 2: the start 0x280");
}

/// The model is a set of page numbers.
RC_GTEST_PROP(Events, OverlapExactlyWhenTheyShareAPage, (std::uint64_t seed)) {
  Random random(seed);
  std::set<std::uint64_t> mapped;
  std::string text;
  for (int line = 1; line <= 40; ++line) {
    const std::uint64_t first = random.below(30);
    const std::uint64_t count = 1 + random.below(6);
    const bool maps = random.below(3) == 0;
    const std::string event = fmt::format("1 {} {} {}\n", maps ? "map" : "unmap", first * 4096, count * 4096);
    if (maps && mapped.lower_bound(first) != mapped.lower_bound(first + count)) {
      EXPECT_REFUSED(read_events_text(text + event), fmt::format("line {}: ", line));
      text += "\n";
      continue;
    }
    text += event;
    for (std::uint64_t page = first; page < first + count; ++page)
      maps ? mapped.insert(page).second : mapped.erase(page);
  }
  read_events_text(text);
}

TEST(Events, WarnOfAChildWithoutLines) {
  const auto trace = trace_from_text("1 fork 2\n1 wait 2");
  EXPECT_EQ(split_by_process(*trace->read({})).size(), 2U);
  EXPECT_THAT(trace->warnings(), testing::ElementsAre(testing::HasSubstr("process 2 is forked but has no lines")));
}

TEST(Events, TakeALongChainOfForks) {
  std::string text = "0 map 0 4K\n";
  for (int i = 0; i < 20'000; ++i) text += fmt::format("{0} fork {1}\n{1} W 0\n", i, i + 1);
  const auto trace = trace_from_text(as_pgt(text));
  const auto streams = split_by_process(*trace->read({}));
  ASSERT_EQ(streams.size(), 20'001U);
  EXPECT_EQ(told(*streams[19'999]()), "0 fork");
  EXPECT_EQ(events_in(*streams[19'999]()).at(0).child, Space{20'000});
}

TEST(Events, SurviveTextAndPgtWithAnyName) {
  const std::string text =
      "1 map 0x0 4K file=\"a b\\x0a#\\xff\" offset=0 size=7\n1 exec \"größe\"\n\"x y\" I 0xfff 3\n";
  EXPECT_EQ(as_events(as_pgt(text)), text);
}

TEST(Condensed, KeepsItsWeightsAcrossBlocks) {
  std::string text;
  for (std::uint64_t i = 0; i < 70'000; ++i) {
    text += fmt::format("1 {} {:#x} references={} instructions={}\n", "RWI"[i % 3], i * i % 9001 * 4096, 1 + i % 300,
                        i % 1000 == 0 ? UINT32_MAX : i % 500);
    if (i % 9 == 0) text += "2 compute 1\n";
  }
  EXPECT_TRUE(as_events(as_pgt(text)) == text);
}

TEST(Condensed, ReadsAtLargerPagesOnly) {
  const auto trace = trace_from_text("1 R 0x3000 references=5 instructions=2\n1 W 0x4000\n");
  EXPECT_EQ(trace->condensed_at(), PageSize());
  EXPECT_EQ(told(*trace->read(PageSize(Bytes{8192}))), "1*5/2 2*1/1");
  EXPECT_EQ(told(*trace->read_at_any_size(Bytes{3 * 4096})), "1*5/2 1*1/1");
  EXPECT_REFUSED(trace->read(PageSize(Bytes{512})), "condensed to pages of 4 KiB");
  EXPECT_REFUSED(trace->read_at_any_size(Bytes{5000}), "--detail exact");
}

TEST(Pgt, IsVersion1UnlessItNeedsMore) {
  constexpr std::size_t kVersionByte = 13;
  EXPECT_EQ(as_pgt("1 W 0x1000\n2 R 0x2000\n")[kVersionByte], 1);
  EXPECT_EQ(as_pgt("1 W 0x1000\n1 exit\n")[kVersionByte], 2);
}

TEST(Pgt, StillReadsVersion2) {
  EXPECT_EQ(as_events(read_file(source_path("tests/workloads/traces/version-2.pgt"))),
            read_file(source_path("tests/workloads/traces/version-2.events")));
}

TEST(Pgt, HasItsEventsCheckedToo) {
  class TwoMaps final : public RecordBatchSource {
    RecordBatch next_batch() override { return {.event = given_++ < 2 ? &map_ : nullptr}; }
    Event map_{.kind = Kind::map, .length = Bytes{4096}};
    int given_ = 0;
  } events;
  TraceMetadata metadata;
  metadata.space_of_program("1");
  std::string file;
  pgt::write(events, {.carries_processes = true, .extras = {.has_events = true}}, metadata, pgt::Effort::quick,
             [&](std::string_view some) { file += some; });
  EXPECT_REFUSED(spelled(file), "event 2: 0x0 to 0x1000 overlaps the region of event 1");
}

}  // namespace
}  // namespace pagelab::test
