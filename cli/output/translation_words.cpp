#include "cli/output/translation_words.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include "base/units.h"

namespace pagelab::cli {
namespace {

std::string binary_digits(std::uint64_t value, unsigned bits) { return fmt::format("{:0{}b}", value, bits); }

std::string verb_of(Access access) {
  constexpr std::array kVerbs{"Read", "Write", "Fetch"};
  return kVerbs[static_cast<std::size_t>(access)];
}

/// A student checks these sums by hand, so times under a millisecond keep every digit.
std::string unrounded(double time_ns) {
  return time_ns < 1e6 ? fmt::format("{:.6g} ns", time_ns) : fmt::format("{:.6g} ms", time_ns / 1e6);
}

std::string time_sentence(const TimeParts& time) {
  std::vector<std::string> terms;
  for (const auto& [part, name] : {std::pair{time.instruction, "instruction"},
                                   {time.tlb, "TLB"},
                                   {time.walk, "walk"},
                                   {time.kernel, "kernel"},
                                   {time.disk, "disk"},
                                   {time.memory, "memory"}}) {
    if (part > Duration{}) terms.push_back(fmt::format("{} {}", name, unrounded(nanoseconds(part))));
  }
  if (terms.size() == 1) return terms.front();
  return fmt::format("{} = {}", fmt::join(terms, " + "), unrounded(nanoseconds(time.total())));
}

std::string tlb_shape(const TlbShape& shape) {
  const std::uint64_t ways = shape.effective_ways();
  const std::string entries = fmt::format("{} {}", shape.entries, shape.entries == 1 ? "entry" : "entries");
  if (ways == shape.entries) return entries + ", fully associative";
  return fmt::format("{} in {} sets of {}; a page's set is its number modulo {}", entries, shape.entries / ways, ways,
                     shape.entries / ways);
}

}  // namespace

TranslationWords::TranslationWords(const Scenario& its_scenario, const GivenMemory& its_start,
                                   const Translated& its_rows, bool is_decimal)
    : scenario(its_scenario),
      given(its_start),
      translated(its_rows),
      is_decimal_(is_decimal),
      index_bits_(index_bits(scenario)) {}

std::string TranslationWords::numeral(std::uint64_t value) const {
  return is_decimal_ ? std::to_string(value) : fmt::format("{:#x}", value);
}

std::vector<std::string> TranslationWords::machine() const {
  const HardwareConfig& hardware = scenario.hardware;
  const MemoryConfig& memory = hardware.memory;
  const std::string levels = index_bits_.size() == 1 ? ""
                                                     : fmt::format(" ({} for the {} levels of the table)",
                                                                   fmt::join(index_bits_, " + "), index_bits_.size());
  std::vector<std::string> lines{
      fmt::format("{} machine, {} of {}, {}.", scenario.preset, counted(memory.frames, "frame"),
                  format_bytes(memory.page_size.bytes()), scenario.kernel.policy),
      fmt::format("An address has {} bits: {} of page number{} and {} of offset.", hardware.cpu.address_bits,
                  hardware.page_number_bits(), levels, memory.page_size.offset_bits()),
      hardware.tlb.data.entries == 0 ? "There is no first-level TLB."
                                     : "The TLB has " + tlb_shape(hardware.tlb.data) + "."};
  if (hardware.tlb.code.entries > 0) lines.push_back("The TLB for fetches has " + tlb_shape(hardware.tlb.code) + ".");
  if (hardware.tlb.second.entries > 0)
    lines.push_back("The second-level TLB has " + tlb_shape(hardware.tlb.second) + ".");
  return lines;
}

std::string TranslationWords::title(const TranslatedAddress& row) const {
  return verb_of(row.use.access) + " " + numeral(number(row.use.address));
}

std::vector<BitField> TranslationWords::virtual_fields(const TranslatedAddress& row) const {
  std::vector<BitField> fields;
  for (std::size_t level = 0; level < row.indices.size(); ++level) {
    const bool is_whole = row.indices.size() == 1;
    fields.push_back({is_whole ? "page" : fmt::format("index {}", level + 1),
                      binary_digits(row.indices[level], index_bits_[level]),
                      is_whole ? page(row.page) : std::to_string(row.indices[level])});
  }
  fields.push_back(physical_fields(row).back());
  return fields;
}

std::vector<BitField> TranslationWords::physical_fields(const TranslatedAddress& row) const {
  const MemoryConfig& memory = scenario.hardware.memory;
  const auto frame_bits = static_cast<unsigned>(std::bit_width(memory.frames - 1));
  return {{"frame", binary_digits(number(row.frame), frame_bits), std::to_string(number(row.frame))},
          {"offset", binary_digits(number(row.offset), memory.page_size.offset_bits()), numeral(number(row.offset))}};
}

std::vector<std::string> TranslationWords::walk_findings(const TranslatedAddress& row) const {
  std::vector<std::string> findings;
  for (unsigned level = 1; level <= row.tables_reached; ++level) {
    if (level < row.tables_reached) {
      const bool is_cached = level <= row.tables_reached - row.tables_read;
      findings.emplace_back(is_cached ? "the next table, known from the walk cache" : "the next table");
    } else if (row.fault) {
      findings.emplace_back(level < row.indices.size() ? "no table yet" : "not present");
    } else {
      findings.push_back(fmt::format("frame {}", number(row.frame)));
    }
  }
  return findings;
}

std::string TranslationWords::tlb_sentence(const TranslatedAddress& row) const {
  if (!row.tlb_set && !row.second_level_hit) return "Miss, as there is no first-level TLB.";
  const std::string set = row.tlb_set ? fmt::format(" in set {}", *row.tlb_set) : "";
  if (!row.tlb_hit) return fmt::format("Miss{}.", set);
  return fmt::format("{}: page {} is in frame {}.",
                     row.second_level_hit ? "Miss" + set + ", but a hit in the second level" : "Hit" + set,
                     page(row.page), number(row.frame));
}

std::vector<std::string> TranslationWords::walk_sentences(const TranslatedAddress& row) const {
  std::vector<std::string> sentences;
  for (const std::string& finding : walk_findings(row)) {
    const std::size_t level = sentences.size();
    sentences.push_back(row.indices.size() == 1
                            ? fmt::format("Entry {}: {}.", page(row.page), finding)
                            : fmt::format("Level {}, entry {}: {}.", level + 1, row.indices[level], finding));
  }
  return sentences;
}

std::vector<std::string> TranslationWords::fault_sentences(const TranslatedAddress& row) const {
  std::vector<std::string> sentences;
  if (row.victim) {
    sentences.push_back(fmt::format("No frame is free, so {} evicts page {} from frame {}. {}", scenario.kernel.policy,
                                    page(*row.victim), number(row.frame),
                                    row.victim_written ? "It is modified, so it is written back." : "It is clean."));
  } else {
    sentences.push_back(fmt::format("Frame {} is free.", number(row.frame)));
  }
  if (const std::uint64_t cleaned = row.writes - (row.victim_written ? 1 : 0); cleaned > 0)
    sentences.push_back(fmt::format("On its way, the policy has {} written back.", counted(cleaned, "modified page")));
  sentences.push_back(fmt::format("Page {} is {}, and the access starts again{}.", page(row.page),
                                  row.read_from_disk ? "read from the disk" : "filled with zeros",
                                  row.tlb_set ? ": its walk now fills the TLB" : ""));
  return sentences;
}

std::vector<Stage> TranslationWords::stages(const TranslatedAddress& row) const {
  std::vector<Stage> all{{"split", {fmt::format("Page {}, offset {}.", page(row.page), numeral(number(row.offset)))}},
                         {"TLB", {tlb_sentence(row)}}};
  if (!row.tlb_hit) all.push_back({"walk", walk_sentences(row)});
  if (row.fault) all.push_back({"fault", fault_sentences(row)});
  if (row.rm_traps > 0)
    all.push_back({"trap", {"This MMU cannot set R or M, so the kernel does, and the access starts again."}});
  all.push_back({"physical",
                 {fmt::format("Frame {} × {} + offset {} = {}.", number(row.frame),
                              numeral(number(scenario.hardware.memory.page_size.bytes())), numeral(number(row.offset)),
                              numeral(row.physical))}});
  all.push_back({"time", {time_sentence(row.time)}});
  return all;
}

Listing TranslationWords::address_table() const {
  Listing table{"Addresses", {"address", "page", "offset", "TLB", "fault", "victim", "frame", "physical", "time"}};
  for (const TranslatedAddress& row : translated.rows) {
    table.rows.push_back({numeral(number(row.use.address)) + (row.use.access == Access::store ? " w" : ""),
                          page(row.page), numeral(number(row.offset)), row.tlb_hit ? "hit" : "miss",
                          row.fault ? "F" : "", row.victim ? page(*row.victim) + (row.victim_written ? " w" : "") : "",
                          std::to_string(number(row.frame)), numeral(row.physical), format_duration(row.time.total())});
  }
  return table;
}

Listing TranslationWords::page_table() const {
  Listing table{"The page table at the end", {"page", "present", "frame", "R", "M"}};
  const auto bit = [](bool is_set) { return is_set ? "1" : "0"; };
  for (const PageTableLine& line : translated.page_table) {
    table.rows.push_back({page(line.page), bit(line.frame.has_value()),
                          line.frame ? std::to_string(number(*line.frame)) : "-", bit(line.referenced),
                          bit(line.modified)});
  }
  return table;
}

Listing TranslationWords::tlb_table() const {
  const bool has_several = scenario.hardware.tlb.code.entries + scenario.hardware.tlb.second.entries > 0;
  Listing table{"The TLB at the end", {"set", "page", "frame"}};
  if (has_several) table.columns.emplace_back("TLB");
  for (const TlbLine& line : translated.tlb) {
    table.rows.push_back({std::to_string(line.set), page(line.page), std::to_string(number(line.frame))});
    if (has_several) table.rows.back().emplace_back(line.tlb);
  }
  return table;
}

std::string TranslationWords::free_frames() const {
  std::vector<std::string> runs;
  for (const FrameRun& run : translated.free) {
    runs.push_back(run.size() == 1
                       ? std::to_string(number(run.first))
                       : fmt::format("{}{}{}", number(run.first), run.size() == 2 ? ", " : " to ", number(run.last)));
  }
  return runs.empty() ? "none" : fmt::format("{}", fmt::join(runs, ", "));
}

std::string TranslationWords::totals() const {
  const std::uint64_t references = translated.rows.size();
  const std::uint64_t hits = references - translated.tlb_misses();
  return fmt::format("{} in {}, with {} ({}), {} and {} written.", counted(references, "reference"),
                     format_duration(translated.time()), counted(hits, "TLB hit"),
                     format_percent(ratio(hits, references)), counted(translated.faults(), "fault"),
                     counted(translated.disk_writes(), "page"));
}

std::vector<std::string> TranslationWords::formulas() const {
  const TextbookEstimate estimate(scenario, translated);
  const AccessCosts& costs = estimate.costs;
  std::vector<std::string> lines{fmt::format(
      "Without faults: h × hit + (1 − h) × miss = {:.4g} × {} + {:.4g} × {} = {}", estimate.hit_ratio,
      unrounded(costs.hit_ns), 1 - estimate.hit_ratio, unrounded(costs.miss_ns), unrounded(estimate.access_ns()))};
  if (estimate.fault_rate > 0) {
    lines.push_back(fmt::format("With faults: (1 − p) × access + p × fault = {:.4g} × {} + {:.4g} × {} = {}",
                                1 - estimate.fault_rate, unrounded(estimate.access_ns()), estimate.fault_rate,
                                unrounded(costs.fault_ns), unrounded(estimate.eat_ns())));
  }
  if (costs.hit_ns == costs.miss_ns)
    lines.emplace_back("A walk takes no time on this machine; give it some with --set page_table.level_latency=100ns.");
  return lines;
}

}  // namespace pagelab::cli
