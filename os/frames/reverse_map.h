#pragma once

#include <boost/container/small_vector.hpp>

#include "hw/mmu/page_table.h"

namespace pagelab {

struct Process;

struct Mapping {
  Process* process;
  PageTableEntry* entry;
  Page page;
};

/// The page-table entries that map one frame, oldest first.
///
/// Each entry remembers its place in the list. Removing one leaves a gap, and the gaps are closed once they are half of
/// the list. So a page that thousands of processes share costs no more to unmap than a private one.
class ReverseMap {
 public:
  bool empty() const { return list_.empty(); }
  bool has_room() const { return list_.size() < PageTableEntry::kLastPlace / 2; }
  const Mapping& oldest() const { return list_[first_]; }
  bool holds(const PageTableEntry& entry) const {
    return entry.place < list_.size() && list_[entry.place].entry == &entry;
  }

  void add(const Mapping& mapping) {
    mapping.entry->place = list_.size() & PageTableEntry::kLastPlace;
    list_.push_back(mapping);
  }

  Mapping remove(const PageTableEntry& entry) {
    const Mapping removed = list_[entry.place];
    list_[entry.place].entry = nullptr;
    if (2 * ++gaps_ >= list_.size()) close_gaps();
    while (!list_.empty() && list_[first_].entry == nullptr) ++first_;
    return removed;
  }

  void clear() {
    list_.clear();
    gaps_ = first_ = 0;
  }

  template <class Visit>
  void for_each(Visit visit) const {
    for (std::size_t i = first_; i < list_.size(); ++i) {
      if (list_[i].entry != nullptr) visit(list_[i]);
    }
  }

 private:
  void close_gaps() {
    std::uint32_t kept = 0;
    for_each([&](const Mapping& mapping) {
      mapping.entry->place = kept & PageTableEntry::kLastPlace;
      list_[kept++] = mapping;
    });
    list_.resize(kept);
    gaps_ = first_ = 0;
  }

  boost::container::small_vector<Mapping, 1> list_;
  std::uint32_t gaps_ = 0;
  std::uint32_t first_ = 0;
};

}  // namespace pagelab
