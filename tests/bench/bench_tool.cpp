// The inputs and yardsticks of scripts/bench. None of this is pagelab's own engine.
#include <fmt/os.h>

#include <algorithm>
#include <chrono>
#include <fstream>
#include <list>
#include <numeric>
#include <unordered_map>
#include <utility>

#include "base/names.h"
#include "workloads/generators/generator.h"
#include "workloads/traces/streams.h"
#include "workloads/traces/trace.h"

namespace pagelab {
namespace {

/// libCacheSim's oracleGeneral record, on a little-endian host.
struct __attribute__((packed)) OracleRecord {
  std::uint32_t time;
  std::uint64_t id;
  std::uint32_t size;
  std::int64_t next_use;
};

std::vector<std::uint64_t> all_pages(ReferenceSource& source) {
  std::vector<std::uint64_t> pages;
  for (auto block = source.next(); !block.empty(); block = source.next()) {
    for (const Reference& reference : block) pages.push_back(number(reference.page));
  }
  return pages;
}

/// 10 M references by Zipf(0.9) over 1 M pages, as text. The pages are shuffled, so that the hot ones are no
/// neighbours.
void write_zipf(const std::string& path) {
  const Pattern pattern{.pages = 1'000'000, .skew = 0.9};
  const auto kinds = pattern_kinds();
  const Generator zipf = find_named(kinds, "pattern", "zipf").make(pattern, {});
  std::vector<std::uint64_t> names(pattern.pages);
  std::iota(names.begin(), names.end(), 1);
  Random random(1);
  for (std::size_t i = names.size(); i > 1; --i) std::swap(names[i - 1], names[random.below(i)]);
  auto file = fmt::output_file(path);
  for (const std::uint64_t page : all_pages(*first_of([&] { return generate(zipf, pattern, 1, 0); }, 10'000'000)())) {
    file.print("{}\n", names[page]);
  }
}

void write_oracle(const std::string& trace, const std::string& path) {
  const std::vector<std::uint64_t> pages = all_pages(*open_trace(trace)->read({}));
  std::vector<OracleRecord> records(pages.size());
  std::unordered_map<std::uint64_t, std::int64_t> next;
  for (std::size_t i = pages.size(); i-- > 0;) {
    std::int64_t& next_use = next.try_emplace(pages[i], -1).first->second;
    records[i] = {0, pages[i], 1, std::exchange(next_use, static_cast<std::int64_t>(i + 1))};
  }
  std::ofstream(path, std::ios::binary).write(reinterpret_cast<const char*>(records.data()), std::ssize(records) * 24);
}

/// LRU as anyone would first write it. Prints its faults.
void plain_lru(const std::string& path, std::size_t frames) {
  std::list<std::uint64_t> order;
  std::unordered_map<std::uint64_t, std::list<std::uint64_t>::iterator> places;
  std::uint64_t faults = 0;
  const auto use = [&](std::uint64_t page) {
    if (const auto place = places.find(page); place != places.end())
      return order.splice(order.begin(), order, place->second);
    ++faults;
    if (places.size() == frames) {
      places.erase(order.back());
      order.pop_back();
    }
    places[page] = order.insert(order.begin(), page);
  };
  std::ifstream file(path, std::ios::binary);
  if (path.ends_with(".txt")) {
    for (std::uint64_t page = 0; file >> page;) use(page);
  } else {
    for (OracleRecord record{}; file.read(reinterpret_cast<char*>(&record), sizeof record);) use(record.id);
  }
  fmt::print("{}\n", faults);
}

/// A 64-entry 4-way LRU TLB over pages that are already in memory, and nothing else. Prints its seconds and misses.
void bare_tlb(const std::string& trace) {
  struct Way {
    std::uint64_t page = UINT64_MAX;
    std::uint64_t used = 0;
  };
  const std::vector<std::uint64_t> pages = all_pages(*open_trace(trace)->read({}));
  std::array<std::array<Way, 4>, 16> sets{};
  std::uint64_t now = 0;
  std::uint64_t misses = 0;
  const auto start = std::chrono::steady_clock::now();
  for (const std::uint64_t page : pages) {
    auto& set = sets[page % sets.size()];
    Way* way = std::ranges::find(set, page, &Way::page);
    if (way == set.end()) {
      way = std::ranges::min_element(set, {}, &Way::used);
      ++misses;
    }
    *way = {page, ++now};
  }
  fmt::print("{} {}\n", std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count(), misses);
}

/// A program to record: it makes 1 GiB of random records, and sorts them by their first field.
void large_program() {
  std::vector<std::array<std::uint64_t, 4>> records(std::size_t{1} << 25);
  Random random(1);
  for (auto& record : records) std::ranges::generate(record, [&] { return random.below(UINT64_MAX); });
  std::ranges::sort(records, {}, [](const auto& record) { return record[0]; });
  fmt::print("{}\n", records[records.size() / 2][0]);
}

}  // namespace
}  // namespace pagelab

int main(int argc, char** argv) try {
  const std::vector<std::string> words(argv + 1, argv + argc);
  if (words.at(0) == "zipf") pagelab::write_zipf(words.at(1));
  if (words.at(0) == "oracle") pagelab::write_oracle(words.at(1), words.at(2));
  if (words.at(0) == "plain-lru") pagelab::plain_lru(words.at(1), std::stoul(words.at(2)));
  if (words.at(0) == "bare-tlb") pagelab::bare_tlb(words.at(1));
  if (words.at(0) == "large-program") pagelab::large_program();
  return 0;
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
