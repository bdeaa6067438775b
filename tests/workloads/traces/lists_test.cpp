#include "tests/support/errors.h"
#include "tests/workloads/traces/reading.h"

namespace pagelab::test {
namespace {

using testing::HasSubstr;

TEST(PageList, ReadsTheSameHoweverItWasTyped) {
  for (const char* text : {"7 0 12",
                           "7,0,12",
                           "7, 0, 12.",
                           "7;0;12",
                           "7\t0\t12",
                           "7\r0\r12\r",
                           "7\r\n\r\n0\r\n12",
                           "[7, 0, 12]",
                           "(7, 0, 12)",
                           "{7,0,12}",
                           "\"7\",\"0\",\"12\"",
                           "['7', '0', '12']",
                           "7\n*\n0\n12\n*\n",
                           "# 1 2 3\n7 # first\n0 // second\n12",
                           "page\n7\n0\n12",
                           "Exercise 3\n=====\n7 0 12",
                           "Reference string: 7, 0, 12",
                           "refs = [7, 0, 12]",
                           "\ufeff7 0 12",
                           "07 00 12",
                           "7 -> 0 -> 12",
                           "multi1.trace\n7\n0\n12",
                           "{\"pages\": [7, 0, 12]}",
                           "7\u00a00\u00a012",
                           "\u201c7 \u2192 0 \u2192 12\u201d",
                           "```\n7 0 12\n```",
                           "7.0\n0.0\n12.0"}) {
    EXPECT_EQ(spelled(text), "7 0 12") << text;
  }
}

TEST(PageList, TakesWriteMarks) {
  EXPECT_EQ(spelled("1w 2W 3:w 4* 5r 6:R 7 *"), "1w 2w 3w 4w 5 6 7");
  EXPECT_EQ(spelled("a:w b* c:r w row B2w"), "aw bw c w row B2w");
}

TEST(PageList, TakesOperationsAsItemsOfTheirOwn) {
  for (const char* text : {"R 1, W 2, R 3", "(1,R), (2,W), (3,r)", "1 read 2 write\n3 read"})
    EXPECT_EQ(spelled(text), "1 2w 3") << text;
  EXPECT_REFUSED(spelled("1 R 2 W 3"), "half a pair");
  EXPECT_REFUSED(spelled("1 R 2 W 3 4"), "line 1: \"4\" is not an operation");
}

TEST(PageList, NumbersNamesByFirstUseInAnyCase) {
  const auto trace = trace_from_text("c A b a C");
  std::vector<std::uint64_t> pages;
  for (const Reference& reference : all_references(*trace)) pages.push_back(number(reference.page));
  EXPECT_THAT(pages, testing::ElementsAre(0, 1, 2, 1, 0));
  EXPECT_EQ(spelled(*trace), "c A b A c");
  trace->keep();
  EXPECT_EQ(spelled(*trace), "c A b A c");
  EXPECT_EQ(spelled("A0 A5 B3"), "A0 A5 B3");
  EXPECT_EQ(spelled("page\napple\npear\napple"), "apple pear apple");
}

TEST(PageList, MeansTheSamePagesAtAnyPageSize) {
  EXPECT_EQ(spelled("1 5000 18446744073709551615", "", 16), "1 5000 18446744073709551615");
}

TEST(PageList, SaysHowItReadsNumbersAndObeysOptions) {
  EXPECT_EQ(spelled("0x1000 0x2fff"), "0x1 0x2");
  EXPECT_THAT(described("0x1000 0x2fff"), HasSubstr("hexadecimal addresses (else --format pages:unit=pages)"));
  EXPECT_EQ(spelled("0x1000 0x2fff", "pages:unit=pages"), "4096 12287");
  EXPECT_EQ(spelled("0041f7a0\n13f5e2c0\n"), "0x41f 0x13f5e");
  EXPECT_EQ(spelled("1f a 2b"), "31 10 43");
  EXPECT_THAT(described("16916 62493"), HasSubstr("decimal page numbers (else --format pages:unit=addresses)"));
  EXPECT_EQ(spelled("16916 62493", "pages:unit=addresses", 256), "0x42 0xf4");
  EXPECT_EQ(spelled("address\n16916\n62493", "", 256), "0x42 0xf4");
  EXPECT_EQ(spelled("10 20", "auto:radix=16"), "16 32");
  EXPECT_EQ(spelled("1 x 1.5", "pages:unit=names"), "1 x 1.5");
}

TEST(PageList, SaysWhatTitleItSkipped) {
  EXPECT_THAT(described("home\na\nb\n"), HasSubstr("after the title \"home\" (else --format pages:skip=N)"));
  EXPECT_EQ(spelled("home\na\nb\n", "pages:skip=0"), "home a b");
  EXPECT_EQ(spelled("3\n7 0 1\n", "pages:skip=1"), "7 0 1");
}

TEST(PageList, RefusesABadItemWithItsLine) {
  EXPECT_REFUSED(spelled("7 0 1 O 3"), "line 1: \"O\" is not a decimal page number");
  EXPECT_REFUSED(spelled("7 0 foo 3\n4 5"), "line 1: \"foo\"");
  EXPECT_REFUSED(spelled("1\r2\r\n-3\n"), "line 3: \"-3\"");
  EXPECT_REFUSED(spelled("page\nNaN\n1\n2\n"), "line 2: \"NaN\"");
  EXPECT_REFUSED(spelled("page\n1\n#N/A\n2\n"), "line 3: \"#N/A\"");
  EXPECT_REFUSED(spelled("\xfd\x37zX"), "line 1");
  EXPECT_REFUSED(spelled("a b 3 c"), "unit=names");
  EXPECT_REFUSED(spelled("1 18446744073709551616"), "does not fit in 64 bits");
  EXPECT_REFUSED(spelled(repeated("12\n", 700) + "1f\n"), "line 701: \"1f\"");
  EXPECT_REFUSED(spelled(repeated("12\n", 70'000) + "1f\n"),
                 "line 70001: \"1f\" is not a decimal page number; mend or remove it, or read hexadecimal with "
                 "--format pages:radix=16");
}

TEST(PageList, RefusesATraceWithNoReferences) {
  for (const char* text : {"", "\n\n", "# nothing\n", "page\n", "op,address,size\n", "\xef\xbb\xbf", "[]"}) {
    EXPECT_REFUSED(spelled(text), "no references") << text;
  }
}

TEST(PageList, RefusesWhatMayBeATable) {
  const std::string table = repeated("7 100\n8 200\n", 4);
  EXPECT_REFUSED(spelled(table), "--format csv:page=2");
  EXPECT_EQ(spelled(table, "csv:page=2"), "100 200 100 200 100 200 100 200");
  EXPECT_EQ(all_references(*trace_from_text(table, "pages")).size(), 16U);
  EXPECT_REFUSED(spelled("time,thing\n7,100\n8,200\n"), "looks like a table");
  EXPECT_REFUSED(spelled("0x1000 0\n0x2000 1\n"), "looks like a table");
  EXPECT_REFUSED(spelled("page\n567\n\"1,234\"\n"), "thousands separators");
  EXPECT_REFUSED(spelled("ABCDABE"), "put spaces between the pages");
  EXPECT_EQ(spelled("7 0 1\n2 0 3"), "7 0 1 2 0 3");
}

TEST(PageList, MayBeOneLineOfAnyLength) {
  const std::string line = repeated("12345, ", 40'000);
  const auto references = all_references(*trace_from_text(line + "# " + line + "\n9"));
  EXPECT_EQ(std::ranges::count(references, Page{12345}, &Reference::page), 40'000);
  EXPECT_EQ(references.size(), 40'001U);
  EXPECT_REFUSED(spelled(line + "\n" + line + "x"), "line 2: \"x\"");
}

TEST(PageList, HasLimitsOnWords) {
  EXPECT_REFUSED(spelled(std::string(1025, 'x') + " a b", "pages:unit=names"), "longer than 1024 bytes");
  EXPECT_REFUSED(spelled("1\n" + std::string(300'000, '1')), "line 2");
  EXPECT_REFUSED(spelled(std::string(300'000, 'x')), "64 KiB");
}

TEST(FormatOption, RefusesWhatItDoesNotKnow) {
  EXPECT_REFUSED(spelled("1", "lacky"), "did you mean \"lackey\"");
  EXPECT_REFUSED(spelled("1", "pages:radx=16"), "did you mean \"radix\"");
  EXPECT_REFUSED(spelled("1", "pages:radix=8"), "10 or 16");
  EXPECT_REFUSED(spelled("1", "pages:unit=names:radix=16"), "no radix");
  EXPECT_REFUSED(spelled("I  00400000,1\n", "lackey:skip=1"), "takes no options");
  EXPECT_REFUSED(spelled("I  00400000,1\n", "auto:skip=0"), "remove skip");
}

}  // namespace
}  // namespace pagelab::test
