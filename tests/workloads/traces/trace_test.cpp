#include <sys/wait.h>
#include <unistd.h>
#include <array>
#include <list>
#include <set>

#include "base/names.h"
#include "tests/support/errors.h"
#include "tests/support/files.h"
#include "tests/workloads/traces/reading.h"

namespace pagelab::test {
namespace {

std::shared_ptr<Trace> trace_in_pipe(std::string_view bytes) {
  std::array<int, 2> ends{};
  EXPECT_EQ(pipe(ends.data()), 0);
  EXPECT_EQ(write(ends[1], bytes.data(), bytes.size()), static_cast<ssize_t>(bytes.size()));
  close(ends[1]);
  auto trace = open_trace(fmt::format("/dev/fd/{}", ends[0]));
  close(ends[0]);
  return trace;
}

TEST(Trace, NamesItsFileInErrors) {
  const Scratch scratch;
  EXPECT_REFUSED(spelled(*open_trace(scratch.write("bad.txt", "1\n2\n?\n"))), "bad.txt: line 3");
  EXPECT_REFUSED(open_trace(scratch.write("bad.txt", "1\n2\n?\n"))->keep(), "bad.txt: line 3");
  EXPECT_REFUSED(open_trace(scratch.write("empty.txt", "")), "empty.txt: it is empty");
  EXPECT_REFUSED(open_trace(scratch.path("none.txt")), "none.txt: there is no such file");
  EXPECT_REFUSED(open_trace(scratch.path()), "this is a folder");
  EXPECT_REFUSED(open_trace("sqlit"), "did you mean \"sqlite\"");
}

TEST(Trace, ReadsAPipeOnceUnlessItIsKept) {
  for (const std::string& bytes : {std::string("a b* a"), as_pgt("a b* a")}) {
    const auto once = trace_in_pipe(bytes);
    EXPECT_EQ(once->share_read(), std::nullopt);
    EXPECT_EQ(spelled(*once), "a bw a");
    EXPECT_REFUSED(spelled(*once), "only once");
    const auto kept = trace_in_pipe(bytes);
    kept->keep();
    kept->keep();
    EXPECT_EQ(spelled(*kept), "a bw a");
    EXPECT_EQ(spelled(*kept), "a bw a");
  }
}

TEST(Trace, KeepsItsDescriptionAndWarningsAndReportsProgress) {
  const auto trace = trace_from_text("oops\n" + repeated("I  00400000,1\n", 50'000));
  const std::string description = trace->description();
  std::vector<double> shares;
  trace->keep([&] { shares.push_back(trace->share_read().value_or(-1)); });
  EXPECT_TRUE(std::ranges::is_sorted(shares));
  EXPECT_LT(shares.front(), 0.5);
  EXPECT_EQ(shares.back(), 1);
  EXPECT_EQ(trace->description(), description);
  EXPECT_EQ(trace->warnings().size(), 1U);
}

TEST(Trace, HasIndependentReadingsAlsoAcrossFork) {
  std::string text;
  for (int page = 0; page < 200'000; ++page) text += fmt::format("{}\n", page);
  const Scratch scratch;
  const auto trace = open_trace(scratch.write("pages.txt", text));
  const auto before = trace->read(PageSize());
  trace->keep();
  const auto after = trace->read(PageSize());
  const auto counts_up = [](ReferenceSource& source) {
    std::uint64_t page = 0;
    for (auto block = source.next(); !block.empty(); block = source.next()) {
      for (const Reference& reference : block) page += reference.page == Page{page} ? 1 : 0;
    }
    return page == 200'000;
  };
  const pid_t child = fork();
  if (child == 0) _exit(counts_up(*before) && counts_up(*after) ? 0 : 1);
  int status = 0;
  waitpid(child, &status, 0);
  EXPECT_EQ(status, 0);
  EXPECT_TRUE(counts_up(*before));
  EXPECT_TRUE(counts_up(*after));
}

TEST(ShippedTraces, OpenByNameAndAreWhole) {
  for (const ShippedTrace& shipped : shipped_traces()) {
    EXPECT_TRUE(is_shipped_trace(std::string(shipped.name)));
    EXPECT_FALSE(open_trace(std::string(shipped.name))->read(PageSize())->next_batch().is_end()) << shipped.name;
  }
  for (const std::string name : {"sort", "gzip", "python", "sqlite"}) {
    const auto trace = open_trace(name);
    EXPECT_THAT(trace->description(), testing::HasSubstr("recorded from " + name));
    EXPECT_EQ(all_references(*trace).size(), 4'000'000U);
  }
  EXPECT_FALSE(is_shipped_trace("sort.pgt"));
}

/// A plain LRU: references, pages, faults and dirty evictions.
std::array<std::size_t, 4> plain_lru_counts(const std::vector<Reference>& references, std::size_t frames) {
  std::list<std::pair<Page, bool>> stack;
  std::set<Page> pages;
  std::size_t faults = 0;
  std::size_t writes = 0;
  for (const Reference& reference : references) {
    auto found = stack.begin();
    while (found != stack.end() && found->first != reference.page) ++found;
    if (found == stack.end()) {
      ++faults;
      pages.insert(reference.page);
      found = stack.emplace(found, reference.page, false);
    }
    found->second = found->second || reference.access == Access::store;
    stack.splice(stack.begin(), stack, found);
    if (stack.size() <= frames) continue;
    writes += stack.back().second ? 1 : 0;
    stack.pop_back();
  }
  return {references.size(), pages.size(), faults, writes};
}

TEST(PublicTraces, GiveTheirAnswersInEveryFormat) {
  SKIP_WITHOUT_PUBLIC_TRACES();
  const std::string answers = read_file(public_trace("formats/answers.csv"));
  const auto lines = split(trim(answers), "\n");
  ASSERT_GT(lines.size(), 1U);
  for (const std::string_view line : std::span(lines).subspan(1)) {
    const auto fields = split(line, ",");
    const auto field = [&](std::size_t index) { return std::stoul(std::string(fields[index])); };
    const auto trace = open_trace(public_trace("formats/" + std::string(fields[0])));
    const auto references = all_references(*trace);
    EXPECT_THAT(plain_lru_counts(references, field(3)), testing::ElementsAre(field(1), field(2), field(4), field(5)))
        << line;
    trace->keep();
    EXPECT_TRUE(all_references(*trace) == references) << line;
  }
}

TEST(PublicTraces, CarryProcessesOnlyWhereTheThirdColumnIsOne) {
  SKIP_WITHOUT_PUBLIC_TRACES();
  EXPECT_FALSE(open_trace(public_trace("ucsd/swim.trace.gz"))->carries_processes());
  std::array<std::vector<Reference>, 2> processes;
  for (const Reference& reference : all_references(*open_trace(public_trace("formats/two-processes.trace.xz")))) {
    processes.at(number(reference.space)).push_back(reference);
  }
  const auto first = plain_lru_counts(processes[0], 8);
  const auto second = plain_lru_counts(processes[1], 8);
  EXPECT_EQ(first[2] + second[2], 19558U);
  EXPECT_EQ(first[3] + second[3], 7507U);
}

}  // namespace
}  // namespace pagelab::test
