// Exercises on the sizes of page tables, pages and quotas.
#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <numeric>

#include "base/units.h"
#include "hw/mmu/page_table.h"
#include "lab/analysis/locality.h"
#include "lab/classroom/exercises/drawing.h"
#include "lab/classroom/exercises/kinds.h"
#include "os/policy/allocation/allocator.h"

namespace pagelab::exercises {
namespace {

/// The bytes of the tables of a process that uses the `low` lowest pages and the `high` highest.
std::uint64_t table_bytes_for(const HardwareConfig& machine, std::uint64_t low, std::uint64_t high) {
  constexpr std::uint64_t kStride = 64;  // no table here has fewer entries, so none is skipped
  const std::uint64_t last = (std::uint64_t{1} << machine.page_number_bits()) - 1;
  PageTable table(machine);
  for (std::uint64_t page = 0; page < low; page += kStride) table.make(Page{page});
  for (std::uint64_t page = 0; page < high; page += kStride) table.make(Page{last - page});
  return static_cast<std::uint64_t>(table.bytes());
}

std::uint64_t waste_at(Bytes process, Bytes entry, PageSize page) {
  const PageOverhead overhead = page_overhead(process, entry, page);
  return static_cast<std::uint64_t>(overhead.table + overhead.fragment);
}

}  // namespace

std::optional<Exercise> draw_table_size(Random& random) {
  const auto page_size = one_of<std::uint64_t>(random, {1024, 2048, 4096, 8192});
  const auto entry_size = one_of<std::uint64_t>(random, {4, 8});
  const std::uint64_t levels = between(random, 2, 3);
  const std::uint64_t entries = page_size / entry_size;
  const std::uint64_t low = 10 * between(random, entries / 10 + 1, entries / 2);
  const std::uint64_t high = 10 * between(random, 1, entries / 5);

  HardwareConfig machine;
  machine.memory.page_size = PageSize(Bytes{page_size});
  machine.cpu.address_bits = machine.memory.page_size.offset_bits() + levels * std::countr_zero(entries);
  machine.page_table.entry_size = Bytes{entry_size};
  machine.page_table.levels = 1;
  const std::uint64_t flat_bytes = table_bytes_for(machine, low, high);
  machine.page_table.levels = levels;
  const std::uint64_t tree_bytes = table_bytes_for(machine, low, high);

  const auto leaves = [&](std::uint64_t pages) { return (pages + entries - 1) / entries; };
  return Exercise{
      .story = fmt::format(
          "A machine has addresses of {} bits, pages of {} bytes, and page-table entries of {} bytes. A process uses "
          "the lowest {} pages of its address space, and the highest {} for its stack.",
          machine.cpu.address_bits, page_size, entry_size, low, high),
      .conventions =
          "A KiB is 1024 bytes. In a page table of several levels, each table fills one page, and exists only if it "
          "leads to a page in use.",
      .parts = {whole_number_part("How large is a flat page table, in KiB?", flat_bytes / 1024),
                whole_number_part("How many levels does a page table of several levels need?", levels),
                whole_number_part("How much memory do its tables take for this process, in KiB?", tree_bytes / 1024)},
      .working = {fmt::format("The offset takes {0} bits, and leaves {1} for the page number. A flat table has 2^{1} "
                              "entries of {2} bytes: {3}.",
                              machine.memory.page_size.offset_bits(), machine.page_number_bits(), entry_size,
                              format_bytes(Bytes{flat_bytes})),
                  fmt::format("A page holds {} entries, so each level takes {} of the {} bits: {} levels.", entries,
                              std::countr_zero(entries), machine.page_number_bits(), levels),
                  fmt::format("At the last level, the low pages need {} tables and the stack {}. With {}the root, that "
                              "is {} tables of {} bytes.",
                              leaves(low), leaves(high), levels == 3 ? "a middle table for each end and " : "",
                              tree_bytes / page_size, page_size)}};
}

std::optional<Exercise> draw_page_size(Random& random) {
  const Bytes entry{one_of<std::uint64_t>(random, {4, 8, 16})};
  const Bytes process{std::uint64_t{1} << between(random, 17, 28)};
  const PageSize usual(Bytes{std::uint64_t{1} << between(random, 9, 14)});
  const double best_bytes = best_page_bytes(process, entry);
  const PageSize best(Bytes{std::bit_floor(static_cast<std::uint64_t>(best_bytes))});
  // Between two powers of two, the two would waste exactly the same.
  if (static_cast<double>(number(best.bytes())) != best_bytes || best == usual) return std::nullopt;
  const auto sum = [&](PageSize page) {
    return fmt::format("{0} × {1} / {2} + {2} / 2 = {3} bytes", number(process), number(entry), number(page.bytes()),
                       waste_at(process, entry, page));
  };
  return Exercise{
      .story = fmt::format("The mean process takes {} KiB, and a page-table entry {} bytes.", number(process) / 1024,
                           number(entry)),
      .conventions =
          "A KiB is 1024 bytes. A process wastes one entry for each of its pages, and half of its last page.",
      .parts = {whole_number_part(
                    fmt::format("How many bytes does a process waste with pages of {} bytes?", number(usual.bytes())),
                    waste_at(process, entry, usual)),
                whole_number_part("Which page size wastes least, in bytes?", number(best.bytes())),
                whole_number_part("How many bytes does that size waste?", waste_at(process, entry, best))},
      .working = {
          fmt::format(
              "A process of s bytes, with entries of e bytes and pages of p, wastes se / p + p / 2. Here that is {}.",
              sum(usual)),
          fmt::format("The sum is least where its derivative is 0, at p = √(2se) = {}.", number(best.bytes())),
          fmt::format("There its two parts are equal: {}.", sum(best))}};
}

std::optional<Exercise> draw_allocation(Random& random) {
  const Numbers sizes = different_numbers(random, between(random, 3, 4), 10, 150);
  const std::uint64_t frames = between(random, 30, 96);
  const std::uint64_t total = std::reduce(sizes.begin(), sizes.end());
  const Numbers quotas = apportion(frames, sizes);
  Exercise exercise{
      .story = fmt::format("A kernel divides {} frames among processes in proportion to their sizes.", frames),
      .table = {{"process"}, {"pages"}},
      .conventions =
          "Each share is first rounded down. The frames that are left then go, one each, to the processes with the "
          "largest fractions.",
      .working = {fmt::format("The sizes add up to {0}, so a process's exact share is its size × {1} / {0}.", total,
                              frames)},
      .working_table = {{"process", "exact share", "rounded down", "frames"}}};
  Numbers fractions;  // in hundredths, as the working shows them
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    const std::string name(1, static_cast<char>('A' + i));
    const std::uint64_t hundredths = 100 * sizes[i] * frames / total;
    if (hundredths < 100) return std::nullopt;
    fractions.push_back(hundredths % 100);
    exercise.table[0].push_back(name);
    exercise.table[1].push_back(std::to_string(sizes[i]));
    exercise.parts.push_back(whole_number_part(fmt::format("How many frames does {} get?", name), quotas[i]));
    exercise.working_table.push_back({name, fmt::format("{}.{:02}", hundredths / 100, fractions.back()),
                                      std::to_string(hundredths / 100), std::to_string(quotas[i])});
  }
  return frames < total && count_different(fractions) == sizes.size() ? std::optional(exercise) : std::nullopt;
}

}  // namespace pagelab::exercises
