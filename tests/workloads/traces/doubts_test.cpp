// Inputs that can be read in more than one way. Each is read right, or gets a message with an option that reads it
// right.
#include "tests/support/errors.h"
#include "tests/workloads/traces/reading.h"

namespace pagelab::test {
namespace {

using testing::HasSubstr;

std::string warned(const std::string& text, const std::string& format = "") {
  const auto trace = trace_from_text(text, format);
  all_references(*trace);
  return fmt::format("{}", fmt::join(trace->warnings(), "\n"));
}

std::string as_addresses(const std::string& text, std::uint64_t page_bytes, const std::string& format = "") {
  const auto trace = trace_from_text(text, format, BareNumbers::addresses);
  std::vector<std::uint64_t> pages;
  for (const Reference& reference : drained(*trace->read_at_any_size(Bytes{page_bytes})))
    pages.push_back(number(reference.page));
  return fmt::format("{}", fmt::join(pages, " "));
}

TEST(ProcessIds, ThatAreNoNumbersAmongNumbersGetAWarning) {
  for (const std::string id : {"n/a", "#DIV/0!", "1.0"}) {
    EXPECT_THAT(warned("page,pid\n5,1\n5," + id + "\n6,2\n"), HasSubstr('"' + id + "\" counts as a process"));
  }
  EXPECT_EQ(warned("page,pid\n5,init\n5,shell\n"), "");
  EXPECT_EQ(warned("page,asid\n5,10\n5,1f\n"), "");
}

TEST(BareNumbers, AreAddressesOnRequestInEveryFormat) {
  for (const std::string& text :
       {std::string("1030 77 2055"), std::string("R 1030\nW 77\nR 2055\n"),
        std::string("time,page\n1,1030\n2,77\n3,2055\n"), std::string("0x406 0x4d 0x807"), as_pgt("1030 77 2055")}) {
    EXPECT_EQ(as_addresses(text, 256), "4 0 8") << text;
    EXPECT_EQ(as_addresses(text, 100), "10 0 20") << text;
  }
  EXPECT_EQ(as_addresses("address,size\n98,13\n", 10), "9 10 11");
  EXPECT_REFUSED(as_addresses("1 2", 16, "pages:unit=pages"), "contradict");
  EXPECT_REFUSED(as_addresses(as_pgt("a b"), 16), "remove --addresses");
}

TEST(BareNumbers, GetAWarningOnlyWhereAPageSizeIsWasted) {
  const auto warnings = [](const std::string& text, const std::string& format = "") {
    const auto trace = trace_from_text(text, format);
    trace->note_chosen_page_size();
    trace->note_chosen_page_size();
    return trace->warnings();
  };
  EXPECT_THAT(warnings("1030 77"), testing::ElementsAre(HasSubstr("--addresses")));
  EXPECT_THAT(warnings("a b"), testing::ElementsAre(HasSubstr("no effect")));
  EXPECT_THAT(warnings("1030 77", "pages:unit=pages"), testing::IsEmpty());
  EXPECT_THAT(warnings("0x1030 0x77"), testing::IsEmpty());
}

TEST(BareNumbers, MayEndInH) {
  EXPECT_EQ(spelled("3A10H, 1204H, A000H, 0020h"), "0x3 0x1 0xa 0x0");
  EXPECT_EQ(spelled("2362H R\n1565H W\n"), "0x2 0x1w");
  EXPECT_EQ(spelled("AH BH CH each"), "AH BH CH each");
}

TEST(Doubts, PlainInputRaisesNone) {
  for (const char* text :
       {"7 0 1 2", "7\n0\n1\n2\n", "7 0 1 2\n0 3 0 4\n2 3", "Reference string: 7 0 1\n2 0 3 4", "a\nb c d",
        "2 408ed4\n0 10019d94\n", "R 0x1000 4\nW 0x2000 8\n", "l 0x1000 0\nl 0x2000 3\nl 0x2000 3\n"}) {
    EXPECT_EQ(warned(text), "") << text;
  }
}

TEST(Doubts, LeadingParametersAreNamedWithTheirSkip) {
  const std::pair<const char*, int> heads[] = {{"3 9\n7 0 1 2 0\n", 1},
                                               {"3\n9\n7 0 1 2 0\n", 2},
                                               {"# note\n3\n7 0 1 2 0\n", 2},
                                               {"4096 3\n7\n0\n1\n2\n0\n", 1},
                                               {"5\n7\n0\n1\n2\n0\n", 1}};
  for (const auto& [text, lines] : heads) {
    const std::string format = fmt::format("pages:skip={}", lines);
    EXPECT_THAT(warned(text), HasSubstr("--format " + format)) << text;
    EXPECT_EQ(spelled(text, format), "7 0 1 2 0") << text;
    EXPECT_EQ(warned(text, format), "") << text;
  }
  for (const char* text : {"3\nR 1\nW 2\nR 3\n", "3 frames\n1 2w 3\n"}) {
    EXPECT_REFUSED(spelled(text), "--format auto:skip=1") << text;
    EXPECT_EQ(spelled(text, "auto:skip=1"), "1 2w 3") << text;
  }
}

TEST(Doubts, DigitsWithoutSpacesCanBeTakenApart) {
  for (const char* text : {"70120", "012301401234", "7012030423\n0321201701\n"})
    EXPECT_THAT(warned(text), HasSubstr("pages:joined=true")) << text;
  EXPECT_REFUSED(spelled("70120304230321201701"), "pages:joined=true");
  EXPECT_EQ(spelled("0123\n014", "pages:joined=true"), "0 1 2 3 0 1 4");
  EXPECT_EQ(spelled("ABCA", "pages:joined=true"), "A B C A");
  EXPECT_EQ(all_references(*trace_from_text(repeated("123", 50'000), "pages:joined=true")).size(), 150'000U);
}

TEST(Doubts, AColumnOfProcessesIsNeverDroppedInSilence) {
  for (const char* text : {"1 70001\n2 70001\n1 70002\n", "1 5\n2 5\n1 6\n"})
    EXPECT_THAT(warned(text), HasSubstr("csv:process=1:page=2")) << text;
  EXPECT_THAT(warned("1 0x1000\n2 0x1000\n"), HasSubstr("csv:process=1:address=2"));
  EXPECT_EQ(warned("1 70001\n2 70001\n", "dinero"), "");
  const std::string table = repeated("21 1\n34 1\n", 4);
  EXPECT_REFUSED(spelled(table), "--format csv:process=1:page=2");
  EXPECT_EQ(spelled(table, "csv:process=1:page=2"), repeated("1@21 1@34 ", 3) + "1@21 1@34");
  EXPECT_THAT(warned(table, "csv:page=2"), HasSubstr(":process=1"));
  EXPECT_EQ(warned(table, "csv:page=2:process=none"), "");
  EXPECT_THAT(warned(repeated("R 0x1000 1\nR 0x1000 2\n", 4)), HasSubstr("third=process"));
  EXPECT_REFUSED(as_addresses(table, 16), "--format csv:process=1:address=2");
  EXPECT_REFUSED(spelled("P1 5\nP2 5\n"), "--format csv:process=1:page=2");
  EXPECT_EQ(spelled("P1 5\nP2 5\n", "csv:process=1:page=2"), "5@P1 5@P2");
  EXPECT_THAT(warned("(1,5) (2,5) (1,6)"), HasSubstr("csv:process=1:page=2"));
}

TEST(Doubts, AColumnOfSizesIsNeverDroppedInSilence) {
  EXPECT_THAT(warned("lbn,size\n8,8192\n"), HasSubstr("the sizes in column \"size\" are not used"));
  EXPECT_EQ(warned("lbn,size\n8,8192\n", "csv:size=none"), "");
  EXPECT_EQ(as_addresses("lbn,size\n8,8192\n", 4096), "0 1 2");
  EXPECT_THAT(warned("R 0x1000 8192\nW 0x9000 512\n"), HasSubstr("third=size"));
  EXPECT_THAT(warned("R 5001 4\nW 9002 8\n"), HasSubstr("--addresses --format addresses:third=size"));
  const std::tuple<const char*, std::string, const char*> tables[] = {
      {"2 400100 4\n0 10ffe 4\n", "csv:op=1:address=2:size=3:radix=16", "0x400i 0x10 0x11"},
      {"0x1000,8192\n0x9000,4096\n0x1000,512\n", "csv:address=1:size=2", "0x1 0x2 0x9 0x1"}};
  for (const auto& [text, format, pages] : tables) {
    EXPECT_THAT(warned(text), HasSubstr("--format " + format));
    EXPECT_EQ(spelled(text, format), pages);
  }
}

TEST(Doubts, AnotherEncodingIsNamed) {
  EXPECT_REFUSED(spelled("4\xa3\xac"
                         "1\xa3\xac"
                         "4\r\n"),
                 "not UTF-8");
  EXPECT_THAT(warned("\xd2\xb3\xc3\xe6 4\xa1\xa2"
                     "1\xa1\xa2"
                     "4\xa1\xa2"
                     "2\n5 1\n"),
              HasSubstr("not UTF-8"));
  EXPECT_EQ(warned("\xdc"
                   "bung 3\n5 1\n"),
            "");
  EXPECT_EQ(spelled("页面走向：4，1；4、2。"), "4 1 4 2");
}

TEST(DynamoRio, ReadsTextThatWasPastedWithNoBreakSpaces) {
  EXPECT_EQ(spelled("1 1: 7 read\u00a08\u00a0byte(s)\u00a0@\u00a00x5000\n2 1: 7 write 8 byte(s) @ 0x6000\n"),
            "0x5 0x6w");
}

TEST(Csv, ReadsAQuotedNewlineAsPartOfItsField) {
  const std::string rows = "5,\"a\n6,b\"\n7,\"say \"\"x\"\"\n\n\"\n";
  EXPECT_EQ(spelled("page,note\n" + rows), "5 7");
  EXPECT_EQ(spelled("\"a\nnote\",page\n\"x\ny\",5\n"), "5");
  EXPECT_EQ(all_references(*trace_from_text("page,note\n" + repeated(rows, 20'000))).size(), 40'000U);
  EXPECT_REFUSED(spelled("page,note\n" + rows + "x,y\n"), "line 7");
  EXPECT_REFUSED(spelled("page,note\n5,\"a\n6,b\n"), "line 2: the quote in front of \"a\" is never closed");
}

}  // namespace
}  // namespace pagelab::test
