#include "base/units.h"

#include "tests/support/errors.h"

namespace pagelab {
using namespace std::chrono_literals;

TEST(Units, CountsReadAsPeopleTypeThem) {
  for (const char* text : {"20000", "20_000", "20,000", "2e4", "20k", " 20 K", "0.02M", "20000.0"}) {
    EXPECT_EQ(parse_count(text, 0, 1'000'000), 20'000U) << text;
  }
  for (const char* text : {"", "-1", "1.5", "3,4", "ten", "99999999999999999999", "1e30", "0", "101", "."}) {
    EXPECT_REFUSED(parse_count(text, 1, 100), "from 1 to 100") << text;
  }
}

TEST(Units, DurationsAreExact) {
  for (const char* text : {"10us", "10 µs", "10\u00a0μs", "0.01 MS", "1e4ns", ".00001s"}) {
    EXPECT_EQ(parse_duration(text), 10us) << text;
  }
  EXPECT_EQ(parse_duration("7 cycles", Duration(250)), Duration(1750));
  EXPECT_EQ(parse_duration("0"), 0s);
  EXPECT_REFUSED(parse_duration("10"), "10ms");
  EXPECT_REFUSED(parse_duration("0.5ps"), "picoseconds");
  EXPECT_REFUSED(parse_duration("9000000s"), "100 days");
  EXPECT_EQ(exact_duration(1500ns), "1500ns");
}

TEST(Units, SizesArePowersOf1024) {
  for (const char* text : {"4096", "4k", "4 KB", "4KiB", "4kib", "4096 bytes"}) {
    EXPECT_EQ(parse_bytes(text), Bytes{4096}) << text;
  }
  EXPECT_EQ(parse_bytes("1.5MiB"), Bytes{3U << 19});
  EXPECT_REFUSED(parse_page_size("3000"), "the nearest is 2KiB");
  EXPECT_REFUSED(parse_page_size("8"), "the nearest is 16B");
}

TEST(Units, ExtentsAreCountsOrDurations) {
  EXPECT_EQ(parse_extent("5M"), Extent(std::uint64_t{5'000'000}));
  EXPECT_EQ(parse_extent("5ms"), Extent(Duration(5ms)));
  EXPECT_REFUSED(parse_extent("5 pages"), "neither");
}

TEST(Units, ListsHoldRangesAndSteps) {
  EXPECT_THAT(parse_count_list("7, 1..3,100..350:100,2", 1, 1000), testing::ElementsAre(7, 1, 2, 3, 100, 200, 300));
  EXPECT_REFUSED(parse_count_list("4..1", 1, 9), "1..4");
  EXPECT_REFUSED(parse_count_list("1..9:0", 1, 9), "\"0\"");
  EXPECT_REFUSED(parse_count_list("1..1000000", 1, 1'000'000), "larger step");
}

TEST(Units, NounsAgreeWithTheirCounts) {
  EXPECT_EQ(counted(1, "frame"), "1 frame");
  EXPECT_EQ(counted(1024, "frame"), "1,024 frames");
  EXPECT_EQ(counted(0, "process"), "0 processes");
}

TEST(Units, FiguresHaveThreeDigits) {
  EXPECT_EQ(format_count(1'234'567), "1,234,567");
  EXPECT_EQ(format_nanoseconds(10'499.5), "10.5 µs");
  EXPECT_EQ(format_nanoseconds(999.7), "1 µs");
  EXPECT_EQ(format_duration(1952s), "1,952 s");
  EXPECT_EQ(format_bytes(Bytes{1536}), "1.5 KiB");
}

}  // namespace pagelab
