// Events and condensed references in the commands that have no kernel.
#include "tests/cli/timed/commands.h"

namespace pagelab::test {
namespace {

using testing::HasSubstr;

/// The second is the first written out: each condensed reference as so many repeats.
const char* const kCondensedText =
    "1 map 0x0 64K\n1 R 0x1000 references=3 instructions=1\n1 W 0x2000 references=2 instructions=0\n"
    "1 R 0x3000 references=1 instructions=1\n1 R 0x1000 references=300 instructions=9\n1 exit\n";

std::string written_out() {
  std::string text = "1 1 1 2w 2w 3";
  for (int i = 0; i < 300; ++i) text += " 1";
  return text;
}

TEST(EventsUntimed, CountACondensedReferenceAsItsRepeats) {
  const Scratch scratch;
  const std::string condensed = scratch.write("a", kCondensedText);
  const std::string plain = scratch.write("b", written_out());
  const Json got = json_of("inspect " + condensed);
  const Json want = json_of("inspect " + plain);
  for (const char* field : {"references", "pages", "loads", "stores", "reuse_distances", "working_set", "lifetime"})
    EXPECT_EQ(got[field], want[field]) << field;
  EXPECT_EQ(got["access_map"]["references_per_column"], want["access_map"]["references_per_column"]);
  EXPECT_THAT(got["trace"]["read_as"], testing::AllOf(HasSubstr("only its references"), HasSubstr("repeats")));
  const std::string replay = "replay --policy lru,fifo,opt --frames 1..4 ";
  EXPECT_EQ(json_of(replay + condensed)["rows"], json_of(replay + plain)["rows"]);
}

TEST(EventsUntimed, NeedSomeReference) {
  const Finished done = run_pagelab({"replay", "-"}, "1 read data 0 4K\n");
  EXPECT_EQ(done.status, 2);
  EXPECT_THAT(done.err, HasSubstr("events but no references"));
}

TEST(EventsConverted, StayOrAreSaidToBeDropped) {
  const Finished packed = run_pagelab({"convert", "-", "-o", "-", "--to", "pgt"}, kCondensedText);
  const Finished text = run_pagelab({"convert", "-", "-o", "-"}, packed.out);
  EXPECT_EQ(text.out, kCondensedText);
  EXPECT_THAT(packed.err + text.err, testing::Not(HasSubstr("Warning")));
  const Finished pages = run_pagelab({"convert", "-", "-o", "-", "--to", "pages"}, kCondensedText);
  EXPECT_EQ(pages.out, "1\n2\n3\n1\n");
  EXPECT_THAT(pages.err, testing::AllOf(HasSubstr("lacks the trace's events"), HasSubstr("lacks the trace's weights")));
  EXPECT_EQ(run_pagelab({"convert", "-", "-o", "-", "--to", "events"}, "0x1000 W\n").out, "1 W 0x1000\n");
  EXPECT_THAT(run_pagelab({"convert", "-", "-o", "-", "--to", "events"}, "1 2 3").err, HasSubstr("needs addresses"));
}

TEST(EventsDocs, TheExampleMakesOneCopy) {
  const std::string page = read_file(source_path("docs/events.md"));
  const std::size_t start = page.find("# A parent");
  const Scratch scratch;
  const std::string example = scratch.write("example", page.substr(start, page.find("```", start) - start));
  EXPECT_EQ(json_of("run --set os.first_touch=zero " + example)["system"]["cow_copies"], 1);
}

TEST(CondensedRun, WarnsOfWhatItCannotTell) {
  const auto warnings = [](const std::string& options) {
    return run_pagelab(words_of("run - " + options), kCondensedText).err;
  };
  EXPECT_THAT(warnings("--frames 256"), testing::Not(HasSubstr("Warning")));
  EXPECT_THAT(warnings("--frames 255"), HasSubstr("with fewer than 256 frames"));
  EXPECT_THAT(warnings("--frames 256 --set tlb.entries=8"), HasSubstr("would miss the TLB"));
  EXPECT_THAT(warnings("--frames 256 --page-size 1KiB"), HasSubstr("cannot tell pages of 1 KiB apart"));
}

}  // namespace
}  // namespace pagelab::test
