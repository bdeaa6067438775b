#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "hw/mmu/page_table.h"

namespace pagelab {

struct Process;

struct Mapping {
  Process* process = nullptr;
  PageTableEntry* entry = nullptr;
  Page page{};
};

/// Mappings, oldest first.
///
/// Each entry remembers its place in the list. Removing one leaves a gap, and the gaps are closed once they are half of
/// the list. So a page that thousands of processes share costs no more to unmap than a private one.
class MappingList {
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

  std::vector<Mapping> list_;
  std::uint32_t gaps_ = 0;
  std::uint32_t first_ = 0;
};

/// The page-table entries that map one frame, oldest first. Most frames have just one, and need no list.
class ReverseMap {
 public:
  bool empty() const { return oldest_.entry == nullptr; }
  bool has_room() const { return !others_ || others_->has_room(); }
  const Mapping& oldest() const { return oldest_; }
  bool holds(const PageTableEntry& entry) const {
    return &entry == oldest_.entry || (others_ && others_->holds(entry));
  }

  void add(const Mapping& mapping) {
    if (empty()) return void(oldest_ = mapping);
    if (!others_) others_ = std::make_unique<MappingList>();
    others_->add(mapping);
  }

  Mapping remove(const PageTableEntry& entry) {
    if (&entry != oldest_.entry) return others_->remove(entry);
    return std::exchange(oldest_, others_ && !others_->empty() ? others_->remove(*others_->oldest().entry) : Mapping{});
  }

  void clear() { *this = {}; }

  template <class Visit>
  void for_each(Visit visit) const {
    if (!empty()) visit(oldest_);
    if (others_) others_->for_each(visit);
  }

 private:
  Mapping oldest_;
  std::unique_ptr<MappingList> others_;
};

}  // namespace pagelab
