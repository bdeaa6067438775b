// pagelab's recorder: a Valgrind tool that reports a program's accesses and its calls to the kernel.
// It is linked with Valgrind's core, which is under the GNU GPL, and so is a program of its own. A tool has no C
// library; the VG_() functions take its place. Valgrind runs one thread at a time, so nothing here needs a lock.
#pragma once

#include <pub_tool_basics.h>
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

enum { kSeenPages = 256, kWindowInstructions = 10000 };
extern Addr seen_pages[3][kSeenPages];  ///< for loads, stores and fetches; a page's slot is its number's low bits

/// Work is counted in one word, so that one addition counts both instructions and references.
#define ONE_REFERENCE 1ULL
#define ONE_INSTRUCTION (1ULL << 32)
extern ULong work_in_window;

/// The instrumented program calls these. `tag` is an item's size and kind. `uncounted` is the work that its block has
/// done before the access, and has not yet added to work_in_window.
void note_exact_access(Addr address, UWord tag);
void note_unseen_access(Addr address, UWord tag, ULong uncounted);
void note_guarded_access(Addr address, UWord tag, ULong uncounted);
void start_window(void);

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

/// Valgrind gives the program's addresses as integers.
static inline const void* at_address(Addr address) {
  return (const void*)address;
}  // NOLINT(performance-no-int-to-ptr)
