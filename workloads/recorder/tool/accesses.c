// A condensed reference stands for itself and for all the work up to the next one. So its weight is known only when
// the next one comes, and until then its place in the packet stays open.
#include "tool.h"

Bool is_condensed = False;
Int scratch_offset = 0;
Addr seen_pages[3][kSeenPages];

#define WINDOW_END (1ULL << kWindowEndBit)
#define WINDOW_START (WINDOW_END - 10000 * ONE_INSTRUCTION)
ULong window_counter = WINDOW_START;

static ULong other_work = 0;  ///< of earlier windows, and what the instrumented code does not count itself
static ULong* open_weight = NULL;
static ULong work_at_open_reference = 0;

static void empty_table(enum ToolItem kind) {
  for (UInt slot = 0; slot < kSeenPages; ++slot) seen_pages[kind][slot] = ~(Addr)0;
}

void forget_pages(void) {
  empty_table(kToolLoad);
  empty_table(kToolStore);
  empty_table(kToolFetch);
}

static ULong work_so_far(void) { return other_work + window_counter; }

static void close_weight(ULong work) {
  if (open_weight == NULL) return;
  *open_weight = work - work_at_open_reference;
  open_weight = NULL;
}

/// The work that follows needs a reference to belong to. With this table empty, the next fetch is one.
void finish_reference(void) {
  if (open_weight != NULL) empty_table(kToolFetch);
  close_weight(work_so_far());
}

static void put_condensed(Addr page, enum ToolItem kind, ULong work) {
  close_weight(work);
  ULong* const item = reserve_words(2);
  item[0] = page << kToolPageBits << kToolAddressShift | 1 << kToolSizeShift | kind;
  open_weight = &item[1];
  work_at_open_reference = work;
  seen_pages[kind][page % kSeenPages] = page << kToolPageBits;
  if (kind == kToolStore) seen_pages[kToolLoad][page % kSeenPages] = page << kToolPageBits;
}

static void put_exact(Addr address, UWord tag) { *reserve_words(1) = address << kToolAddressShift | tag; }

/// An access that crosses into another page is one more reference than its stretch has counted.
static void put_if_unseen(Addr address, UWord tag, ULong work_left) {
  const enum ToolItem kind = tag & kToolItemMask;
  const Addr first = address >> kToolPageBits;
  const Addr last = (address + (tag >> kToolSizeShift) - 1) >> kToolPageBits;
  for (Addr page = first; page <= last; ++page) {
    if (page != first) other_work += ONE_REFERENCE;
    const Bool is_seen = seen_pages[kind][page % kSeenPages] == page << kToolPageBits;
    if (!is_seen) put_condensed(page, kind, work_so_far() - work_left);
  }
}

void note_stretch(const struct PlannedAccess* accesses, UInt count, const UChar* state) {
  const Addr* const addresses = (const Addr*)(state + scratch_offset);
  if (!is_condensed) {
    ULong* const items = reserve_words(count);
    for (UInt i = 0; i < count; ++i) items[i] = addresses[i] << kToolAddressShift | accesses[i].tag;
    return;
  }
  for (UInt i = 0; i < count; ++i) put_if_unseen(addresses[i], accesses[i].tag, accesses[i].work_left);
  if (window_counter < WINDOW_END) return;
  other_work += window_counter - WINDOW_START;
  window_counter = WINDOW_START;
  forget_pages();
}

void note_guarded_access(Addr address, UWord tag) {
  is_condensed ? put_if_unseen(address, tag, 0) : put_exact(address, tag);
  other_work += ONE_REFERENCE;
}

void note_kernel_access(Addr start, SizeT length, enum ToolItem kind) {
  while (length > 0) {
    const SizeT rest_of_page = PAGE_BYTES - start % PAGE_BYTES;
    const SizeT size = length < rest_of_page ? length : rest_of_page;
    if (is_condensed) {
      put_condensed(start >> kToolPageBits, kind, work_so_far());
      other_work += ONE_REFERENCE;
    } else {
      put_exact(start, size << kToolSizeShift | kind);
    }
    start += size;
    length -= size;
  }
}
