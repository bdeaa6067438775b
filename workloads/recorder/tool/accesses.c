// A condensed reference stands for itself and for all the work up to the next one. So its weight is known only when
// the next one comes, and until then its place in the packet stays open.
#include "tool.h"

Bool is_condensed = False;
Addr seen_pages[3][kSeenPages];
ULong work_in_window = 0;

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

void start_window(void) {
  other_work += work_in_window;
  work_in_window = 0;
  forget_pages();
}

static ULong work_so_far(ULong uncounted) { return other_work + work_in_window + uncounted; }

/// A signal can end a block before it has counted its work, so that the count seems to stand still or go back.
static void close_weight(ULong work) {
  if (open_weight == NULL) return;
  const ULong weight = work - work_at_open_reference;
  *open_weight = (Long)weight > 0 && (Int)weight > 0 ? weight : ONE_REFERENCE;
  open_weight = NULL;
}

/// The work that follows needs a reference to belong to. With this table empty, the next fetch is one.
void finish_reference(void) {
  if (open_weight != NULL) empty_table(kToolFetch);
  close_weight(work_so_far(0));
}

static void put_condensed(Addr page, enum ToolItem kind, ULong work) {
  close_weight(work);
  ULong* const item = reserve_words(2);
  item[0] = page << kToolPageBits << kToolAddressShift | 1 << kToolSizeShift | kind;
  open_weight = &item[1];
  work_at_open_reference = work;
  seen_pages[kind][page % kSeenPages] = page;
  if (kind == kToolStore) seen_pages[kToolLoad][page % kSeenPages] = page;
}

void note_exact_access(Addr address, UWord tag) { *reserve_words(1) = address << kToolAddressShift | tag; }

/// An access that crosses into another page is one more reference than its block has counted.
void note_unseen_access(Addr address, UWord tag, ULong uncounted) {
  const enum ToolItem kind = tag & kToolItemMask;
  const Addr first = address >> kToolPageBits;
  const Addr last = (address + (tag >> kToolSizeShift) - 1) >> kToolPageBits;
  for (Addr page = first; page <= last; ++page) {
    if (page != first) other_work += ONE_REFERENCE;
    if (seen_pages[kind][page % kSeenPages] != page) put_condensed(page, kind, work_so_far(uncounted));
  }
}

void note_guarded_access(Addr address, UWord tag, ULong uncounted) {
  note_unseen_access(address, tag, uncounted);
  other_work += ONE_REFERENCE;
}

void note_kernel_access(Addr start, SizeT length, enum ToolItem kind) {
  while (length > 0) {
    const SizeT rest_of_page = PAGE_BYTES - start % PAGE_BYTES;
    const SizeT size = length < rest_of_page ? length : rest_of_page;
    if (is_condensed) {
      put_condensed(start >> kToolPageBits, kind, work_so_far(0));
      other_work += ONE_REFERENCE;
    } else {
      note_exact_access(start, size << kToolSizeShift | kind);
    }
    start += size;
    length -= size;
  }
}
