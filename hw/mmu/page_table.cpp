#include "hw/mmu/page_table.h"

#include <cmath>

#include "hw/mmu/hashed_table.h"

namespace pagelab {

std::vector<unsigned> index_bits_of(const HardwareConfig& config) {
  if (config.page_table.split) return *config.page_table.split;
  std::vector<unsigned> bits;
  unsigned bits_left = config.page_number_bits();
  for (auto left = static_cast<unsigned>(config.page_table.levels); left > 0; --left) {
    bits.push_back((bits_left + left - 1) / left);  // upper levels take the odd bits
    bits_left -= bits.back();
  }
  return bits;
}

PageTable::PageTable(const HardwareConfig& config)
    : huge_bits_(config.page_table.huge_bits), entry_size_(config.page_table.entry_size) {
  unsigned bits_left = config.page_number_bits();
  for (const unsigned index_bits : index_bits_of(config)) {
    levels_.push_back({index_bits, bits_left, {}});
    bits_left -= index_bits;
    if (bits_left == huge_bits_) huge_levels_ = levels();
  }
  levels_.front().tables.insert(0);
}

PageTable::Lookup PageTable::look_up(Page page) const {
  PageTableEntry* entry = entries_.find(page);
  if (hashed_ != nullptr) return {entry, hashed_->reads_for({owner_, page})};
  if (entry != nullptr && entry->huge) return {entries_.find(huge_range(page).first), huge_levels_};
  if (entry != nullptr && entry->made) return {entry, levels()};
  unsigned tables = levels();
  while (tables > 1 && !levels_[tables - 1].tables.contains(prefix(page, tables - 1))) --tables;
  return {nullptr, tables};
}

void PageTable::prefetch(std::span<const Page> pages) const {
  std::array<const PageTableEntry*, kMostToPrefetch> entries{};
  for (const PageTableEntry* entry : std::span(entries).first(entries_.fetch(pages, entries))) {
    const std::array<const void*, 2> wanted{entry->private_page, entry};  // a branch would be hard to predict
    __builtin_prefetch(wanted[entry->present ? 1 : 0]);
  }
}

PageTableEntry& PageTable::make(Page page) {
  PageTableEntry& entry = entries_[page];
  if (!entry.made && hashed_ == nullptr) make_tables(page, levels());
  entry.made = true;
  return entry;
}

void PageTable::make_tables(Page page, unsigned levels) {
  for (unsigned level = levels - 1; level > 0 && levels_[level].tables.insert(prefix(page, level)).second; --level)
    ++tables_;
}

double PageTable::bytes() const {
  if (hashed_ != nullptr) return 0;
  double entries = 0;
  for (const Level& level : levels_) {
    entries += std::ldexp(static_cast<double>(level.tables.size()), static_cast<int>(level.index_bits));
  }
  return entries * static_cast<double>(number(entry_size_));
}

}  // namespace pagelab
