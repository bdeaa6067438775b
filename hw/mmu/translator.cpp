#include "hw/mmu/translator.h"

namespace pagelab {
namespace {

constexpr std::uint8_t kReadRights = TlbEntry::right(Access::load) | TlbEntry::right(Access::fetch);
constexpr std::uint8_t kStoreRight = TlbEntry::right(Access::store);

/// A walk cache is part of the hardware that walks a tree.
bool has_walk_cache(const HardwareConfig& config) {
  return config.page_table.kind == TableKind::radix && config.tlb.refill == DoneBy::hardware;
}

}  // namespace

Translator::Translator(const HardwareConfig& config, std::uint64_t seed)
    : config_(config.tlb),
      level_latency_(config.page_table.level_latency),
      refill_cost_(config_.refill == DoneBy::software ? config_.refill_cost : Duration{}),
      huge_bits_(config.page_table.huge_bits),
      data_(config_.data, config_.replacement, Random(seed, 1)),
      code_(config_.code, config_.replacement, Random(seed, 2)),
      second_(config_.second, config_.replacement, Random(seed, 3)),
      walk_cache_({has_walk_cache(config) ? config.page_table.walk_cache : 0, 0}, TlbReplacement::lru, Random(seed)),
      code_side_(code_.exists() ? static_cast<unsigned>(Access::fetch) : 0) {
  hints_.fill(&nothing_);
}

/// Inlined into its caller, this loop would run short of the host's registers.
[[gnu::noinline]] Hits Translator::translate_hits(std::span<const Reference> references, Frame* frames) {
  const Asid asid = asid_;
  const std::uint64_t stamp = stamp_ + 1;
  Hits hits;
  for (const Reference& reference : references) {
    TlbEntry& entry = *hint(reference);
    if (!entry.serves(asid, reference)) [[unlikely]] {
      break;
    }
    entry.used = stamp + hits.references;
    frames[hits.references++] = entry.frame;
    hits.instructions += reference.starts_instruction ? 1 : 0;
  }
  stamp_ += hits.references;
  return hits;
}

Translation Translator::translate(const Reference& reference) {
  Translation result{.tlb = config_.latency};
  Tlb& first = first_level_for(reference.access);
  ++stamp_;
  TlbEntry* entry = find(first, reference.page);
  if (entry == nullptr) entry = refill(first, reference, result);
  if (entry == nullptr) {
    result.outcome = Outcome::absent;
    return result;
  }
  entry->used = stamp_;
  if (first.exists()) hint(reference) = entry;
  if (!entry->allows(reference.access)) {
    if (entry->source->writable) {
      set_modified(*entry);
    } else {
      result.outcome = Outcome::read_only;
    }
  }
  const auto within = static_cast<std::uint32_t>(entry->is_huge() ? number(reference.page) % (1U << huge_bits_) : 0);
  result.frame = Frame{number(entry->frame) + within};
  return result;
}

[[gnu::noinline]] void Translator::prefetch_entries(std::span<const Reference> upcoming) {
  left_at_look_ahead_ = upcoming.size();
  std::array<Page, kLookAhead> pages{};
  std::size_t count = 0;
  for (const Reference& reference : upcoming.first(std::min(upcoming.size(), kLookAhead))) {
    pages[count] = reference.page;
    count += is_hinted(reference) ? 0 : 1;
  }
  table_->prefetch(std::span(pages).first(count));
}

void Translator::preload(const Reference& reference) {
  Tlb& first = first_level_for(reference.access);
  PageTableEntry* source = table_->look_up(reference.page).entry;
  if (source == nullptr || !source->present || find(first, reference.page) != nullptr) return;
  ++stamp_;
  second_.drop(asid_, source->huge ? huge_tag(reference.page) : reference.page);
  fill(first, reference.page, *source);
}

/// Brings a translation into `first` from the second level or the tables. Null if the page is absent.
TlbEntry* Translator::refill(Tlb& first, const Reference& reference, Translation& result) {
  if (second_.exists()) {
    result.tlb += config_.second_latency;
    if (TlbEntry* outer = find(second_, reference.page)) {
      result.second_level_hit = true;
      outer->used = stamp_;
      uncached_ = *outer;
      return first.exists() ? first.fill(uncached_, stamp_) : &uncached_;
    }
  }
  PageTableEntry* source = walk(reference.page, result);
  return source != nullptr && source->present ? fill(first, reference.page, *source) : nullptr;
}

/// Sets R in an entry of the tables, and copies the entry into both levels.
inline TlbEntry* Translator::fill(Tlb& first, Page page, PageTableEntry& source) {
  if (!source.referenced) marks_->push_back({source.frame, false, position_, source.huge});
  source.referenced = true;
  const std::uint8_t rights = source.writable && source.modified ? kReadRights | kStoreRight : kReadRights;
  uncached_ = {.page = source.huge ? huge_tag(page) : page,
               .frame = source.frame,
               .asid = asid_,
               .rights = rights,
               .source = &source};
  if (second_.exists()) second_.fill(uncached_, stamp_);
  return first.exists() ? first.fill(uncached_, stamp_) : &uncached_;
}

PageTableEntry* Translator::walk(Page page, Translation& result) {
  const auto [entry, tables] = table_->look_up(page);
  result.walked = true;
  result.tables_read = tables - (walk_cache_.exists() ? tables_skipped(page, tables) : 0);
  result.walk = refill_cost_ + level_latency_ * result.tables_read;
  return entry;
}

/// The walk cache holds pointers to tables below the root. A walk starts at the deepest one that it finds there, and
/// leaves there the pointers that it then follows.
unsigned Translator::tables_skipped(Page page, unsigned tables) {
  const auto key = [&](unsigned level) { return Page{table_->prefix(page, level) << 3 | level}; };
  unsigned start = tables - 1;
  for (; start > 0; --start) {
    if (TlbEntry* pointer = walk_cache_.find(asid_, key(start))) {
      pointer->used = ++stamp_;
      break;
    }
  }
  for (unsigned level = start + 1; level < tables; ++level) {
    walk_cache_.fill({.page = key(level), .asid = asid_, .rights = kReadRights}, ++stamp_);
  }
  return start;
}

void Translator::set_modified(TlbEntry& entry) {
  if (!entry.source->modified) marks_->push_back({entry.frame, true, position_, entry.is_huge()});
  entry.source->modified = true;
  entry.rights |= kStoreRight;
}

void Translator::invalidate(Asid asid, Page page) {
  data_.drop(asid, page);
  code_.drop(asid, page);
  second_.drop(asid, page);
}

void Translator::flush(Asid asid) {
  for (Tlb* tlb : {&data_, &code_, &second_, &walk_cache_}) tlb->drop_all(asid);
}

}  // namespace pagelab
