// For policies that remember pages after they have left.
#pragma once

#include <boost/unordered/unordered_flat_set.hpp>
#include <variant>

#include "os/policy/replacement/parts/list.h"
#include "os/policy/replacement/parts/page_index.h"

namespace pagelab {

/// A page's entry in a Directory. Entries are dense and are used again, so lists and tables can hold them.
enum class Entry : std::uint32_t {};

/// A `Note` for each of some pages, resident or not.
template <class Note>
class Directory {
 public:
  Directory() = default;
  Directory(const Directory&) = delete;
  Directory& operator=(const Directory&) = delete;

  [[gnu::always_inline]] std::optional<Entry> find(PageId page) const {
    const auto found = entries_.find(page);
    return found == entries_.end() ? std::nullopt : std::optional(*found);
  }

  /// The page's entry, and whether it had one before.
  std::pair<Entry, bool> enter(PageId page) {
    if (const auto found = entries_.find(page); found != entries_.end()) return {*found, true};
    const Entry spare = spare_.empty() ? Entry{static_cast<std::uint32_t>(entries_.size())} : spare_.back();
    if (!spare_.empty()) spare_.pop_back();
    records_.grow(spare) = {page.page, page.space, Note{}};
    entries_.insert(spare);
    return {spare, false};
  }

  void drop(Entry entry) {
    entries_.erase(entry);
    spare_.push_back(entry);
  }

  void prefetch(Entry entry) const { records_.prefetch(entry); }
  Note& operator[](Entry entry) { return records_[entry].note; }
  const Note& operator[](Entry entry) const { return records_[entry].note; }

 private:
  struct Record {
    Page page;
    Space space;
    Note note;
  };

  /// Hashes and compares entries by their pages. A table of bare entries is small enough for the host's cache.
  struct ByPage {
    using is_avalanching = void;
    using is_transparent = void;

    PageId page_of(Entry entry) const { return {(*records)[entry].space, (*records)[entry].page}; }
    std::size_t operator()(PageId page) const { return hash_of(page) ^ hash_of(page) >> 32; }
    std::size_t operator()(Entry entry) const { return (*this)(page_of(entry)); }
    bool operator()(Entry a, Entry b) const { return a == b; }
    bool operator()(PageId page, Entry entry) const { return page == page_of(entry); }

    const Table<Entry, Record>* records;
  };

  Table<Entry, Record> records_;
  boost::unordered_flat_set<Entry, ByPage, ByPage> entries_{0, ByPage{&records_}, ByPage{&records_}};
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

  /// Removes the page, and returns its note if it was here.
  [[gnu::always_inline]] std::optional<Note> take(PageId page) {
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
    pages_.prefetch(order_.front());
  }

 private:
  Directory<Note> pages_;
  List<Entry> order_;
};

}  // namespace pagelab
