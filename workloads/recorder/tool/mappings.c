// Changes to the address space. Valgrind keeps its own list of segments, and tells the tool of each change to it.
#include "tool.h"

#include <pub_tool_aspacehl.h>
#include <pub_tool_aspacemgr.h>
#include <pub_tool_libcbase.h>
#include <pub_tool_libcfile.h>
#include <pub_tool_libcprint.h>
#include <pub_tool_machine.h>
#include <pub_tool_mallocfree.h>
#include <pub_tool_vki.h>
#include <pub_tool_vkiscnums.h>

/// Valgrind reports some mappings while it loads the program. note_initial_mappings() covers those.
static Bool is_loaded = False;

static Addr stack_start = 0;  ///< the lowest address that the main thread's stack can grow to

static Addr round_up(Addr address) { return (address + PAGE_BYTES - 1) & ~(PAGE_BYTES - 1); }

static void put_change(struct ToolCall call, const HChar* name) {
  call.length = round_up(call.length);
  if (call.length == 0 || !is_loaded) return;
  put_call(call, name);
  forget_pages();
}

/// For a mapping that came without a descriptor, Valgrind's segment tells the file.
static void map_as_segment(Addr start, SizeT length, UShort flags) {
  const NSegment* const segment = VG_(am_find_nsegment)(start);
  const HChar* const name = segment != NULL && segment->kind == SkFileC ? VG_(am_get_filename)(segment) : NULL;
  struct ToolCall call = {.kind = kToolMap, .flags = flags, .start = start, .length = length};
  struct vg_stat status;
  const Bool has_file = name != NULL && !sr_isError(VG_(stat)(name, &status)) && VKI_S_ISREG(status.mode);
  if (has_file) {
    call.offset = (ULong)segment->offset + (start - segment->start);
    call.file_size = (ULong)status.size;
  }
  put_change(call, has_file ? name : NULL);
}

/// `arguments` are those of mmap(): address, length, protection, flags, descriptor and offset.
static void map_as_asked(Addr start, SizeT length, const UWord* arguments) {
  const UWord kPopulate = 0x8000;
  const UWord flags = arguments[3];
  const Bool is_shared = (flags & VKI_MAP_SHARED) != 0;
  struct ToolCall call = {.kind = kToolMap, .flags = is_shared ? kToolShared : 0, .start = start, .length = length};
  struct OpenFile file = {0};
  if ((flags & VKI_MAP_ANONYMOUS) == 0 && look_up_file((Int)arguments[4], &file)) {
    call.offset = arguments[5];
    call.file_size = file.size;
    if (file.is_code) call.flags |= kToolCode;
  }
  put_change(call, file.name);
  if ((flags & kPopulate) != 0 && arguments[2] != VKI_PROT_NONE) {
    note_kernel_access(start, length, !is_shared && (arguments[2] & VKI_PROT_WRITE) != 0 ? kToolStore : kToolLoad);
  }
}

static void on_map(Addr start, SizeT length, Bool readable, Bool writable, Bool executable, ULong debug_info) {
  const struct Call call = current_call();
  if (call.arguments != NULL && call.number == __NR_mmap) {
    map_as_asked(start, length, call.arguments);
  } else {
    map_as_segment(start, length, call.number == __NR_mremap ? kToolExtends : kToolShared);
  }
}

static void on_unmap(Addr start, SizeT length) {
  put_change((struct ToolCall){.kind = kToolUnmap, .start = start, .length = length}, NULL);
}

static void on_remap(Addr from, Addr to, SizeT length) {
  put_change((struct ToolCall){.kind = kToolRemap, .start = from, .length = length, .destination = to}, NULL);
}

/// The heap's end may lie within a page, which then stays mapped.
static void on_heap_growth(Addr start, SizeT length, ThreadId thread) {
  const Addr first = round_up(start);
  put_change((struct ToolCall){.kind = kToolMap, .start = first, .length = round_up(start + length) - first}, NULL);
}

static void on_heap_shrinking(Addr start, SizeT length) {
  on_unmap(round_up(start), round_up(start + length) - round_up(start));
}

/// Valgrind reports an overflow that hits the page below the stack, but a large frame can jump over that page. The
/// words are Valgrind's own, and pagelab looks for them. A stack that a program makes for itself lies far lower.
static void on_thread_end(ThreadId thread) {
  const Addr kReach = 16UL << 30;
  const Addr pointer = VG_(get_SP)(thread);
  if (pointer < stack_start && stack_start - pointer < kReach) VG_(umsg)("Stack overflow in thread #%u\n", thread);
}

void track_mappings(void) {
  VG_(track_pre_thread_ll_exit)(on_thread_end);
  VG_(track_new_mem_mmap)(on_map);
  VG_(track_die_mem_munmap)(on_unmap);
  VG_(track_copy_mem_remap)(on_remap);
  VG_(track_new_mem_brk)(on_heap_growth);
  VG_(track_die_mem_brk)(on_heap_shrinking);
}

/// The files that are mapped at the start are the program and its loader. The stack is mapped whole, up to its limit.
void note_initial_mappings(ThreadId thread) {
  is_loaded = True;
  const Addr stack_end = round_up(VG_(thread_get_stack_max)(thread));
  stack_start = stack_end - round_up(VG_(thread_get_stack_size)(thread));
  Int count = 0;
  Addr* const starts = VG_(get_segment_starts)(SkAnonC | SkFileC, &count);
  for (Int i = 0; i < count; ++i) {
    const NSegment* const segment = VG_(am_find_nsegment)(starts[i]);
    if (segment->end >= stack_start && segment->start < stack_end) continue;
    map_as_segment(segment->start, segment->end + 1 - segment->start, kToolCode);
  }
  VG_(free)(starts);
  put_change(
      (struct ToolCall){.kind = kToolMap, .flags = kToolStack, .start = stack_start, .length = stack_end - stack_start},
      NULL);
}
