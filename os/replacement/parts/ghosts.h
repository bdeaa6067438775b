// For policies that remember pages after they have left.
#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <variant>

#include "os/replacement/parts/list.h"
#include "os/replacement/parts/page_index.h"

namespace pagelab {

/// A page's entry in a Directory. Entries are dense and are used again, so lists and tables can hold them.
enum class Entry : std::uint32_t {};

/// A `Note` for each of some pages, resident or not.
template <class Note>
class Directory {
 public:
  std::optional<Entry> find(PageId page) const {
    const auto found = entries_.find(page);
    return found == entries_.end() ? std::nullopt : std::optional(found->second);
  }

  /// The page's entry, and whether it had one before.
  std::pair<Entry, bool> enter(PageId page) {
    const Entry spare = spare_.empty() ? Entry{static_cast<std::uint32_t>(entries_.size())} : spare_.back();
    const auto [found, is_new] = entries_.try_emplace(page, spare);
    if (!is_new) return {found->second, true};
    if (!spare_.empty()) spare_.pop_back();
    records_.grow(spare) = {page, Note{}};
    return {spare, false};
  }

  void drop(Entry entry) {
    entries_.erase(records_[entry].page);
    spare_.push_back(entry);
  }

  Note& operator[](Entry entry) { return records_[entry].note; }
  const Note& operator[](Entry entry) const { return records_[entry].note; }

 private:
  struct Hash {
    using is_avalanching = void;
    std::size_t operator()(PageId page) const { return hash_of(page) ^ hash_of(page) >> 32; }
  };
  struct Record {
    PageId page;
    [[no_unique_address]] Note note;
  };

  boost::unordered_flat_map<PageId, Entry, Hash> entries_;
  Table<Entry, Record> records_;
  std::vector<Entry> spare_;
};

/// Evicted pages, in the order in which they left.
template <class Note = std::monostate>
class GhostList {
 public:
  std::size_t size() const { return order_.size(); }

  void push_back(PageId page, Note note = {}) {
    const Entry entry = pages_.enter(page).first;
    pages_[entry] = note;
    order_.move_to_back(entry);
  }

  /// Null if the page is not here.
  Note* find(PageId page) {
    const std::optional<Entry> entry = pages_.find(page);
    return entry ? &pages_[*entry] : nullptr;
  }

  /// Removes the page, and returns its note if it was here.
  std::optional<Note> take(PageId page) {
    const std::optional<Entry> entry = pages_.find(page);
    if (!entry) return std::nullopt;
    const Note note = pages_[*entry];
    order_.erase(*entry);
    pages_.drop(*entry);
    return note;
  }

  /// Forgets the oldest until at most `limit` are left.
  void trim(std::size_t limit) {
    while (size() > limit) pages_.drop(order_.pop_front());
  }

 private:
  Directory<Note> pages_;
  List<Entry> order_;
};

}  // namespace pagelab
