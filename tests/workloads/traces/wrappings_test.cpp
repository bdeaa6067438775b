// Compression, archives and text encodings.
#include "tests/support/errors.h"
#include "tests/support/files.h"
#include "tests/support/program.h"
#include "tests/workloads/traces/reading.h"

namespace pagelab::test {
namespace {

class Compressed : public testing::TestWithParam<const char*> {
 protected:
  void SetUp() override {
    if (execute({GetParam(), "-c"}).status != 0) GTEST_SKIP() << GetParam() << " is not installed";
  }

  static std::string pack(const std::string& text) { return execute({GetParam(), "-c"}, text).out; }
};

TEST_P(Compressed, ReadsEveryMember) {
  const std::string file = pack("1 2 3") + pack("") + pack("4 5") + std::string(8, '\0');
  EXPECT_EQ(spelled(file), "1 2 34 5");
  EXPECT_THAT(described(file), testing::EndsWith(GetParam()));
  EXPECT_EQ(spelled(pack(pack("7"))), "7");
  EXPECT_REFUSED(spelled(pack(pack(pack(pack("7"))))), "more than 3 times");
  EXPECT_EQ(all_references(*trace_from_text(pack(repeated("0041f7a0 R\n", 50'000)))).size(), 50'000U);
}

TEST_P(Compressed, IsRefusedWhereverItIsCut) {
  const std::string first = pack("1 2 3 ");
  const std::string file = first + pack("4 5 6");
  for (std::size_t size = 4; size < file.size(); ++size) {
    if (size == first.size()) continue;
    EXPECT_THROW(spelled(file.substr(0, size)), InputError) << size;
  }
  EXPECT_REFUSED(spelled(file.substr(0, file.size() - 1)), "cut short");
  EXPECT_REFUSED(spelled(file + "some more text after the end"), "damaged");
}

TEST_P(Compressed, NeverReadsAsAnotherTraceWhenABitFlips) {
  const std::string text = "7 0 1 2 0 3 0 4 2 3 0 3 2 1 2 0 1 7 0 1";
  const std::string file = pack(text);
  std::size_t refused = 0;
  for (std::size_t at = 0; at < file.size(); ++at) {
    std::string flipped = file;
    flipped[at] ^= 1;
    try {
      EXPECT_EQ(spelled(flipped), text) << at;  // time stamps and the like are not checked
    } catch (const InputError&) {
      ++refused;
    }
  }
  EXPECT_GT(refused, file.size() / 2);
}

INSTANTIATE_TEST_SUITE_P(Trace, Compressed, testing::Values("gzip", "xz", "zstd", "bzip2"),
                         [](const auto& each) { return std::string(each.param); });

TEST(Archive, IsRecognisedAsOne) {
  const Scratch scratch;
  scratch.write("gcc.trace", "1 2 3");
  for (const char* mode : {"-cf", "-czf"}) {
    EXPECT_REFUSED(spelled(execute({"tar", "-C", scratch.path(), mode, "-", "gcc.trace"}).out),
                   "a tar archive, which begins with \"gcc.trace\"");
  }
  EXPECT_REFUSED(spelled("PK\3\4"), "zip archive");
  EXPECT_REFUSED(open_trace("/bin/sh"), "pagelab record");
}

std::string widened(std::u16string_view text, std::size_t width, bool is_big_endian) {
  std::string bytes;
  for (const char32_t unit : text) {
    for (std::size_t i = 0; i < width; ++i) bytes += static_cast<char>(unit >> 8 * (is_big_endian ? width - 1 - i : i));
  }
  return bytes;
}

TEST(Encoding, MayBeUtf16OrUtf32WithOrWithoutAMark) {
  for (const std::size_t width : {2, 4}) {
    for (const bool is_big_endian : {false, true}) {
      EXPECT_EQ(spelled(widened(u"\ufeffpage\r\n7\r\n0", width, is_big_endian)), "7 0");
      EXPECT_EQ(spelled(widened(u"R 0x1000\r\nW 0x2000", width, is_big_endian)), "0x1 0x2w");
    }
  }
  EXPECT_EQ(spelled(widened(u"\ufeff\u00e9 \u9875 \U0001d465", 2, false)), "\u00e9 \u9875 \U0001d465");
  EXPECT_REFUSED(spelled(widened(u"\ufeff7 0 1", 2, false) + "2"), "ends within a character");
  EXPECT_REFUSED(spelled(widened(u"\ufeff7 \xdc00", 2, false)), "broken character");
}

TEST(Encoding, CountsCrlfOnceWhereverABufferEnds) {
  for (const std::size_t shift : {0, 1, 2}) {
    EXPECT_REFUSED(spelled(std::string(shift, ' ') + repeated("1\r\n", 60'000) + "?"), "line 60001:");
  }
}

}  // namespace
}  // namespace pagelab::test
