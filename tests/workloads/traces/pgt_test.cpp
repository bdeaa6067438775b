#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "base/random.h"
#include "tests/support/errors.h"
#include "tests/support/files.h"
#include "tests/workloads/traces/reading.h"

namespace pagelab::test {
namespace {

/// A table of accesses, with the references that a plain model gives at `page_bytes`.
struct DrawnTrace {
  std::string csv = "op,address,size,process\n";
  std::vector<Reference> references;
};

DrawnTrace draw_trace(std::uint64_t seed, std::size_t count, std::uint64_t pages, std::uint64_t page_bytes) {
  Random random(seed);
  DrawnTrace trace;
  for (std::size_t i = 0; i < count; ++i) {
    const auto access = static_cast<Access>(i == 0 ? 2 : random.below(3));
    const std::uint64_t address = (random.below(2) << 63) + random.below(pages * 4096);
    const std::uint64_t size = 1 + random.below(random.below(20) == 0 ? 10'000 : 8);
    const auto space = static_cast<std::uint32_t>(i < 3 ? i : random.below(3));
    trace.csv += fmt::format("{},0x{:x},{},{}\n", "RWI"[static_cast<int>(access)], address, size, 100 - space);
    for (std::uint64_t page = address / page_bytes; page <= (address + size - 1) / page_bytes; ++page) {
      trace.references.push_back(
          {Page{page}, Space{space}, access, access == Access::fetch && page == address / page_bytes});
    }
  }
  return trace;
}

bool survives_pgt(const DrawnTrace& trace, std::uint64_t page_bytes) {
  const std::string file = as_pgt(trace.csv);
  return all_references(*trace_from_text(trace.csv), page_bytes) == trace.references &&
         all_references(*trace_from_text(file), page_bytes) == trace.references && as_csv(file) == trace.csv;
}

RC_GTEST_PROP(Pgt, KeepsAddressesSizesAndProcessesAtEveryPageSize, (std::uint64_t seed)) {
  const std::uint64_t page_bytes = std::uint64_t{1} << *rc::gen::elementOf(std::vector{4, 9, 11, 12, 13, 16, 21, 30});
  const std::uint64_t pages = *rc::gen::element<std::uint64_t>(2, 100, 1U << 30);
  RC_ASSERT(survives_pgt(draw_trace(seed, *rc::gen::inRange<std::size_t>(1, 600), pages, page_bytes), page_bytes));
}

TEST(Pgt, SpansBlocks) {
  EXPECT_TRUE(survives_pgt(draw_trace(1, 70'000, 4, 1024), 1024));
  EXPECT_TRUE(survives_pgt(draw_trace(2, 70'000, 1U << 30, 8192), 8192));
  const std::string largest = "op,address,size\n" + repeated("R,0x1,16777216\n", 20);
  EXPECT_EQ(as_csv(as_pgt(largest)), largest);
}

TEST(Pgt, KeepsPageNumbersAndNames) {
  EXPECT_EQ(spelled(as_pgt("18446744073709551615 0 7w"), "", 16), "18446744073709551615 0 7w");
  EXPECT_EQ(spelled(as_pgt("b a* b")), "b aw b");
  std::string names = "op,name\n";
  for (int i = 0; i < 70'000; ++i) names += fmt::format("R,n{}\n", i % 69'000);
  EXPECT_TRUE(as_csv(as_pgt(names)) == names);
}

TEST(CsvOutput, KeepsNamesAsText) {
  const std::string table = "op,name,process\nR,\"'=1+1\",\"a,b\"\nW,\"#x\",7\n";
  EXPECT_EQ(as_csv("key;op;pid\n=1+1;R;a,b\n\"#x\";W;7\n"), table);
  EXPECT_EQ(spelled(table), "=1+1@a,b #xw@7");
}

TEST(Pgt, IsRefusedWhereverItIsCutOrChanged) {
  const std::string file = as_pgt(draw_trace(1, 20, 4, 4096).csv);
  for (std::size_t at = 0; at < file.size(); ++at) {
    std::string changed = file;
    changed[at] ^= 0x10;
    EXPECT_THROW(spelled(changed), InputError) << at;
    EXPECT_THROW(spelled(file.substr(0, at), "pgt"), InputError) << at;
  }
  EXPECT_REFUSED(spelled(file.substr(0, file.size() - 1)), "cut short");
  EXPECT_REFUSED(spelled(file + file), "bytes after its end");
}

/// A file with sound checksums round any contents.
std::string forged_pgt(char version, const std::string& dictionary, const std::string& codes, char pieces,
                       Unit unit = Unit::pages) {
  std::string file;
  pgt::ChunkWriter chunks([&](std::string_view some) { file += some; });
  chunks.write(pgt::ChunkKind::header, std::string{version, static_cast<char>(unit), 0, 0});
  std::string block;
  pgt::put_part(block, dictionary, 1);
  pgt::put_part(block, codes, 1);
  chunks.write(pgt::ChunkKind::block, block);
  chunks.write(pgt::ChunkKind::end, std::string{pieces});
  return file;
}

TEST(Pgt, FollowsItsSpecification) {
  const std::string dictionary{0, 0, 2, 14, 3, 4, 5};  // no labels; pages 7 and 7 - 2; a load and a store
  EXPECT_EQ(spelled(forged_pgt(1, dictionary, {0, 1, 0}, 3)), "7 5w 7");
  EXPECT_REFUSED(spelled(forged_pgt(3, dictionary, {0, 1, 0}, 3)), "version 3");
  EXPECT_REFUSED(spelled(forged_pgt(1, dictionary, {0, 2, 0}, 3)), "a code has no entry");
  EXPECT_REFUSED(spelled(forged_pgt(1, dictionary, {0, 1, 0}, 4)), "its end is wrong");
  EXPECT_REFUSED(spelled(forged_pgt(1, {0, 0, 1, 14, 3}, std::string(1, '\0'), 1)), "an entry is out of range");
}

TEST(Pgt, RefusesANameThatCouldNotBeWrittenAsText) {
  const auto with_name = [](const std::string& name) {
    return forged_pgt(1, std::string{1, static_cast<char>(name.size())} + name + std::string{0, 1, 0, 4},
                      std::string(1, '\0'), 1, Unit::names);
  };
  EXPECT_EQ(spelled(as_csv(with_name("a b"))), "a b");
  for (const char* name : {" ", "a ", "a\nb", "a\"", "'=1", "a\u00a0b"})
    EXPECT_REFUSED(spelled(with_name(name)), "the name") << name;
}

TEST(Pgt, StillReadsVersion1) {
  EXPECT_EQ(as_csv(read_file(source_path("tests/workloads/traces/version-1.pgt"))),
            read_file(source_path("tests/workloads/traces/version-1.csv")));
}

}  // namespace
}  // namespace pagelab::test
