// A translation in words and tables, which the terminal view and the report share.
#pragma once

#include "cli/output/html/report.h"
#include "lab/classroom/translation/result.h"

namespace pagelab::cli {

/// Some bits of an address, with what they mean.
struct BitField {
  std::string name;
  std::string bits;
  std::string value;
};

/// One stop on an address's way.
struct Stage {
  std::string name;  ///< `split`, `TLB`, `walk`, `fault`, `trap`, `physical` or `time`
  std::vector<std::string> sentences;
};

class TranslationWords {
 public:
  /// Addresses, pages and offsets are written in the base that the trace uses. Frames and indices are decimal.
  TranslationWords(const Scenario& its_scenario, const GivenMemory& its_start, const Translated& its_rows,
                   bool is_decimal);

  std::string numeral(std::uint64_t value) const;
  std::string page(Page page) const { return numeral(number(page)); }

  /// The machine, its addresses and its TLB, a sentence each.
  std::vector<std::string> machine() const;

  /// `Read 0x9ef`.
  std::string title(const TranslatedAddress& row) const;

  std::vector<BitField> virtual_fields(const TranslatedAddress& row) const;
  std::vector<BitField> physical_fields(const TranslatedAddress& row) const;

  /// What the walk found at each level that it reached.
  std::vector<std::string> walk_findings(const TranslatedAddress& row) const;

  std::vector<Stage> stages(const TranslatedAddress& row) const;

  Listing address_table() const;
  Listing page_table() const;
  Listing tlb_table() const;
  std::string free_frames() const;

  /// The counts, in one sentence.
  std::string totals() const;

  /// The textbook's formulas, with this translation's figures in them.
  std::vector<std::string> formulas() const;

  const Scenario& scenario;
  const GivenMemory& given;
  const Translated& translated;

 private:
  std::string tlb_sentence(const TranslatedAddress& row) const;
  std::vector<std::string> walk_sentences(const TranslatedAddress& row) const;
  std::vector<std::string> fault_sentences(const TranslatedAddress& row) const;

  bool is_decimal_;
  std::vector<unsigned> index_bits_;
};

}  // namespace pagelab::cli
