// Exercises on the way of an address through the MMU.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "lab/analysis/access_time.h"
#include "lab/classroom/exercises/drawing.h"
#include "lab/classroom/exercises/kinds.h"
#include "lab/classroom/translation/translation.h"
#include "lab/scenario/settings.h"

namespace pagelab::exercises {
namespace {

/// One call of `pagelab translate`. The answer and the command both come from it, so they cannot differ.
class TranslateCall {
 public:
  template <class Value>
  TranslateCall& set(const std::string& key, const Value& value) {
    settings_.overrides.push_back({key, fmt::format("{}", value), "an exercise"});
    return *this;
  }

  void map(std::uint64_t page, std::uint64_t frame) {
    texts_.map = fmt::format("{}{}={}", texts_.map ? *texts_.map + "," : "", page, frame);
  }
  void free(std::uint64_t frame) { texts_.free = std::to_string(frame); }
  void read(std::uint64_t address) { uses_.push_back({Address{address}}); }

  Scenario scenario() const { return resolve_unchecked(settings_); }

  Translated run() const {
    const Scenario machine = scenario();
    return translate_addresses(machine, parse_given_memory(texts_, machine.hardware), uses_);
  }

  std::string addresses() const {
    std::string text;
    for (const AddressUse& use : uses_) text += fmt::format("{}{:#x}", text.empty() ? "" : " ", number(use.address));
    return text;
  }

  std::string command() const {
    std::string text = fmt::format(R"(pagelab translate --refs "{}")", addresses());
    if (texts_.map) text += " --map " + *texts_.map;
    if (texts_.free) text += " --free " + *texts_.free;
    for (const Setting& setting : settings_.overrides) text += fmt::format(" --set {}={}", setting.key, setting.value);
    return text;
  }

 private:
  Settings settings_;
  MemoryTexts texts_;
  std::vector<AddressUse> uses_;
};

std::string physical_sum(const TranslatedAddress& row, std::uint64_t page_size) {
  return fmt::format("{} × {:#x} + {:#x} = {:#x}", number(row.frame), page_size, number(row.offset), row.physical);
}

std::string tlb_in_words(std::uint64_t ways, std::string_view replacement) {
  if (ways == 1) return "is direct-mapped";
  return fmt::format("{}, with {} replacement", ways == 4 ? "is fully associative" : "has 2 sets of 2 ways",
                     replacement == "lru" ? "LRU" : "FIFO");
}

}  // namespace

std::optional<Exercise> draw_translation(Random& random) {
  constexpr std::size_t kPages = 8;
  constexpr std::size_t kPresent = 5;
  const auto page_size = one_of<std::uint64_t>(random, {256, 512, 1024, 2048, 4096});
  const Numbers pages = different_numbers(random, kPages, 0, kPages - 1);  // the first ones are present
  const Numbers frames = different_numbers(random, kPresent + 1, 1, 15);   // the last one is free
  TranslateCall call;
  call.set("cpu.address_bits", 16)
      .set("page_table.levels", 1)
      .set("memory.page_size", page_size)
      .set("memory.frames", 16);
  call.free(frames.back());

  Exercise exercise{
      .story = fmt::format("A machine has addresses of 16 bits and pages of {} bytes. The table is the start of a "
                           "process's page table, and the next free frame is {}.",
                           page_size, frames.back()),
      .table = {{"page"}, {"frame"}},
      .conventions =
          "A dash marks a page that is not present. A fault loads it into the free frame. Pages and frames are "
          "decimal; answer in hexadecimal."};
  for (std::uint64_t page = 0; page < kPages; ++page) {
    const auto place = static_cast<std::size_t>(std::ranges::find(pages, page) - pages.begin());
    exercise.table[0].push_back(std::to_string(page));
    exercise.table[1].push_back(place < kPresent ? std::to_string(frames[place]) : "-");
    if (place < kPresent) call.map(page, frames[place]);
  }
  // Two present pages and an absent one, in any order.
  for (const std::uint64_t place : different_numbers(random, 3, kPresent - 2, kPresent))
    call.read(pages[place] * page_size + between(random, 1, page_size - 1));

  for (const Translated translated = call.run(); const TranslatedAddress& row : translated.rows) {
    const std::uint64_t address = number(row.use.address);
    if (row.physical == address) return std::nullopt;
    exercise.parts.push_back(
        hexadecimal_part(fmt::format("What is the physical address of {:#x}?", address), row.physical));
    exercise.working.push_back(fmt::format(
        "{:#x} is page {} at offset {:#x}. The page {} frame {}: {}.", address, number(row.page), number(row.offset),
        row.fault ? "faults, and is loaded into" : "is in", number(row.frame), physical_sum(row, page_size)));
  }
  exercise.command = call.command();
  return exercise;
}

std::optional<Exercise> draw_two_level(Random& random) {
  struct Layout {
    unsigned outer, inner, offset;
  };
  const auto layout =
      one_of<Layout>(random, {{10, 10, 12}, {9, 11, 12}, {8, 11, 13}, {6, 8, 10}, {6, 6, 8}, {5, 5, 6}});
  const unsigned bits = layout.outer + layout.inner + layout.offset;
  const std::uint64_t page_size = std::uint64_t{1} << layout.offset;
  const std::uint64_t address = random.below(std::uint64_t{1} << bits);
  const std::uint64_t frame = between(random, 2, 127);
  TranslateCall call;
  call.set("cpu.address_bits", bits)
      .set("memory.page_size", page_size)
      .set("page_table.split", fmt::format("{},{}", layout.outer, layout.inner));
  call.map(address / page_size, frame);
  call.read(address);
  const TranslatedAddress row = call.run().rows.front();
  if (count_different({0, row.indices[0], row.indices[1], number(row.offset)}) < 4) return std::nullopt;
  return Exercise{
      .story = fmt::format(
          "A machine has addresses of {} bits, pages of {} bytes, and a page table of two levels. The outer table has "
          "{} entries, and each inner one {}. A process reads the address {:#x}, whose page is in frame {}.",
          bits, page_size, 1U << layout.outer, 1U << layout.inner, address, frame),
      .conventions = "The highest bits index the outer table, and entries count from 0.",
      .parts = {whole_number_part("Which entry of the outer table is read, in decimal?", row.indices[0]),
                whole_number_part("Which entry of the inner table is read, in decimal?", row.indices[1]),
                hexadecimal_part("What is the physical address, in hexadecimal?", row.physical)},
      .working = {fmt::format("The indices take {} and {} bits, and the offset {}.", layout.outer, layout.inner,
                              layout.offset),
                  fmt::format("The physical address is {}.", physical_sum(row, page_size))},
      .working_table = {{"", "outer", "inner", "offset"},
                        {"bits", fmt::format("{:0{}b}", row.indices[0], layout.outer),
                         fmt::format("{:0{}b}", row.indices[1], layout.inner),
                         fmt::format("{:0{}b}", number(row.offset), layout.offset)},
                        {"value", std::to_string(row.indices[0]), std::to_string(row.indices[1]),
                         fmt::format("{:#x}", number(row.offset))}},
      .command = call.command()};
}

std::optional<Exercise> draw_tlb(Random& random) {
  constexpr std::uint64_t kPageSize = 256;
  const auto ways = one_of<std::uint64_t>(random, {1, 2, 4});
  const std::string_view replacement = one_of(random, {"lru", "fifo"});
  const Numbers pages = different_numbers(random, 6, 1, 9);
  TranslateCall call;
  call.set("cpu.address_bits", 16)
      .set("page_table.levels", 1)
      .set("memory.page_size", kPageSize)
      .set("page_table.level_latency", "500ns");
  call.set("tlb.entries", 4).set("tlb.ways", ways);
  for (std::size_t i = 0; i < pages.size(); ++i) call.map(pages[i], 10 + i);
  for (const std::uint64_t page : string_over(random, 10, pages))
    call.read(page * kPageSize + 4 * random.below(kPageSize / 4));
  const std::uint64_t other_misses =
      TranslateCall(call).set("tlb.replacement", replacement == "lru" ? "fifo" : "lru").run().tlb_misses();
  if (ways > 1) call.set("tlb.replacement", replacement);
  const Translated translated = call.run();

  TextGrid grid{{"address", "page", "set", "the set holds", "result"}};
  Numbers used;
  for (const TranslatedAddress& row : translated.rows) {
    Numbers held;
    for (const TlbLine& way : row.tlb_ways) held.push_back(number(way.page));
    used.push_back(number(row.page));
    grid.push_back({fmt::format("{:#x}", number(row.use.address)), std::to_string(used.back()),
                    std::to_string(row.tlb_set.value_or(0)), joined(held), row.tlb_hit ? "hit" : "miss"});
  }
  // Some entry must be replaced too soon, and which one must depend on the rule.
  const std::uint64_t hits = used.size() - translated.tlb_misses();
  const bool rule_matters = ways == 1 || other_misses != translated.tlb_misses();
  if (hits < 2 || translated.tlb_misses() == count_different(used) || !rule_matters) return std::nullopt;
  Numbers cached;
  for (const TlbLine& line : translated.tlb) cached.push_back(number(line.page));
  return Exercise{.story = fmt::format("A machine has pages of {} bytes, and a TLB of 4 entries that {}. A process "
                                       "reads these addresses in turn: {}.",
                                       kPageSize, tlb_in_words(ways, replacement), call.addresses()),
                  .conventions =
                      "The TLB is empty at the start, and all pages are in memory. A page's set is its number modulo "
                      "the number of sets.",
                  .parts = {whole_number_part("How many of the reads hit in the TLB?", hits),
                            page_set_part("Which pages does the TLB hold at the end?", cached)},
                  .working = {"The last two hexadecimal digits of an address are its offset. Each line shows the "
                              "page's set just before the read."},
                  .working_table = grid,
                  .command = call.command()};
}

std::optional<Exercise> draw_access_time(Random& random) {
  const auto tlb_ns = one_of<std::uint64_t>(random, {2, 5, 10, 20});
  const auto memory_ns = one_of<std::uint64_t>(random, {50, 80, 100, 120, 200});
  const std::uint64_t levels = between(random, 1, 4);
  const auto reads_for_a_miss = one_of<std::uint64_t>(random, {4, 5, 10, 20});
  const auto fault_ms = one_of<std::uint64_t>(random, {2, 4, 5, 8, 10});
  const auto reads_for_a_fault = one_of<std::uint64_t>(random, {1000, 2000, 5000, 10'000, 50'000});

  // The command reads one page so often that its one miss gives the hit ratio.
  TranslateCall call;
  call.set("tlb.latency", fmt::format("{}ns", tlb_ns)).set("memory.latency", fmt::format("{}ns", memory_ns));
  call.set("page_table.levels", levels).set("page_table.level_latency", fmt::format("{}ns", memory_ns));
  call.set("disk.latency", fmt::format("{}ms", fault_ms)).map(0, 1);
  for (std::uint64_t i = 0; i < reads_for_a_miss; ++i) call.read(4 * i);
  const AccessCosts costs = AccessCosts::of(call.scenario());
  const double hit_ratio = 1 - ratio(1, reads_for_a_miss);
  const double fault_rate = ratio(1, reads_for_a_fault);
  const double access = costs.without_faults(hit_ratio);
  const std::optional<double> tolerable = tolerable_fault_rate(access, costs.fault_ns);
  if (!tolerable) return std::nullopt;

  Exercise exercise{
      .story = fmt::format(
          "A look-up in the TLB takes {} ns, and an access to memory {} ns. The page table has {} level{}, and "
          "{:.0f} % of the references hit in the TLB. A page fault takes {} ms.",
          tlb_ns, memory_ns, levels, levels == 1 ? "" : "s", 100 * hit_ratio, fault_ms),
      .conventions =
          "The TLB is always asked first. A miss then reads one entry from memory for each level. The time of a fault "
          "includes that of its reference.",
      .parts = {real_number_part("What is the effective access time with no faults, in ns?", access),
                real_number_part(fmt::format("What is it, in ns, if one reference in {} faults?", reads_for_a_fault),
                                 costs.with_faults(hit_ratio, fault_rate)),
                real_number_part("At one fault in how many references are accesses 10 % slower than with no faults?",
                                 std::round(1 / *tolerable))},
      .command = call.command()};
  exercise.working = {
      fmt::format("A hit takes {0} + {1} = {2} ns, and a miss {0} + {3} × {1} + {1} = {4} ns.", tlb_ns, memory_ns,
                  costs.hit_ns, levels, costs.miss_ns),
      fmt::format("With no faults: {:.2f} × {} + {:.2f} × {} = {} ns.", hit_ratio, costs.hit_ns, 1 - hit_ratio,
                  costs.miss_ns, exercise.parts[0].answer),
      fmt::format("With the fault rate p = 1 / {}: (1 − p) × {} + p × {:.0f} = {} ns.", reads_for_a_fault,
                  exercise.parts[0].answer, costs.fault_ns, exercise.parts[1].answer),
      fmt::format("For that to be 1.1 × {0}, 1 / p = ({1:.0f} − {0}) / (0.1 × {0}), which is about {2}.",
                  exercise.parts[0].answer, costs.fault_ns, exercise.parts[2].answer)};
  return exercise;
}

}  // namespace pagelab::exercises
