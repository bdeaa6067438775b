// pagelab's recorder: a Valgrind tool that reports a program's accesses and its calls to the kernel.
// It is linked with Valgrind's core, which is under the GNU GPL, and so is a program of its own. A tool has no C
// library; the VG_() functions take its place. Valgrind runs one thread at a time, so nothing here needs a lock.
#pragma once

#include <pub_tool_basics.h>
#include <pub_tool_libcbase.h>
#include <pub_tool_tooliface.h>

#include "protocol.h"

#define PAGE_BYTES (1UL << kToolPageBits)

// output.c: the packets.

void open_output(Int descriptor);

/// Space for `words` more in the packet. It is valid until the next call here.
ULong* reserve_words(UInt words);

void send_packet(void);

/// Adds a call after all accesses so far. `name` may be null.
void put_call(struct ToolCall call, const HChar* name);

// accesses.c: from accesses to items.

/// With --detail=pages, an access is left out if its page is in a table of those seen lately.
extern Bool is_condensed;

/// The tables for loads, stores and fetches. A page's slot is its number's low bits, and holds its first address.
enum { kSeenPages = 256 };
extern Addr seen_pages[3][kSeenPages];

/// Work is counted in one word, so that one addition counts both instructions and references.
#define ONE_REFERENCE 1ULL
#define ONE_INSTRUCTION (1ULL << 32)

/// The tables are emptied after each window of 10,000 instructions. The counter starts each window just so high that
/// it then reaches 2 to the kWindowEndBit, which is quick to test.
enum { kWindowEndBit = 46 };
extern ULong window_counter;

/// What is known of an access before the program runs.
struct PlannedAccess {
  UWord tag;        ///< its size and kind, as in an item
  ULong work_left;  ///< from it to the end of its stretch, where the work is counted
};

/// Where the part of a thread's state begins that Valgrind leaves to tools. A stretch leaves its addresses there.
extern Int scratch_offset;

/// The instrumented program calls these.
void note_stretch(const struct PlannedAccess* accesses, UInt count, const UChar* state);
void note_guarded_access(Addr address, UWord tag);

/// The kernel touches a buffer for the program.
void note_kernel_access(Addr start, SizeT length, enum ToolItem kind);

/// Gives the last condensed reference its weight. That must happen before anything else is put, or sent.
void finish_reference(void);

/// The next use of every page will be recorded.
void forget_pages(void);

// instrument.c

IRSB* instrument(VgCallbackClosure* closure, IRSB* in, const VexGuestLayout* layout, const VexGuestExtents* extents,
                 const VexArchInfo* host, IRType guest_word, IRType host_word);

// files.c

struct OpenFile {
  const HChar* name;  ///< valid until the next look-up
  ULong size;
  Bool is_code;
};

/// False unless the descriptor is that of a regular file with pages of its own.
Bool look_up_file(Int descriptor, struct OpenFile* file);

/// Whether a system call moves data to or from a descriptor. note_transfer() then reports its buffers too.
Bool is_transfer(UInt call);
void note_transfer(UInt call, const UWord* arguments, SizeT bytes);

// mappings.c

void track_mappings(void);
void note_initial_mappings(ThreadId thread);

// calls.c

/// The system call that a thread is in.
struct Call {
  UInt number;
  const UWord* arguments;  ///< null outside a call
};

void track_calls(void);
void prepare_for_calls(void);
struct Call current_call(void);

static inline Bool has_prefix(const HChar* text, const HChar* prefix) {
  return VG_(strncmp)(text, prefix, VG_(strlen)(prefix)) == 0;
}

/// Valgrind gives the program's addresses as integers.
// NOLINTNEXTLINE(performance-no-int-to-ptr)
static inline const void* at_address(Addr address) { return (const void*)address; }
