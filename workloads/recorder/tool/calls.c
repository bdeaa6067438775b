// System calls: the buffers that the kernel touches in them, and the comings and goings of processes.
#include "tool.h"

#include <pub_tool_aspacemgr.h>
#include <pub_tool_libcbase.h>
#include <pub_tool_libcproc.h>
#include <pub_tool_mallocfree.h>
#include <pub_tool_threadstate.h>
#include <pub_tool_vki.h>
#include <pub_tool_vkiscnums.h>

enum { kMostArguments = 6 };

/// Other threads run while one is blocked in a call, so each has its own.
static struct ThreadCall {
  Bool is_active;
  UInt number;
  UWord arguments[kMostArguments];
} * thread_calls;

static ULong fork_token;

struct Call current_call(void) {
  const struct ThreadCall* const call = &thread_calls[VG_(get_running_tid)()];
  return (struct Call){call->number, call->is_active ? call->arguments : NULL};
}

static void before_call(ThreadId thread, UInt number, UWord* arguments, UInt count) {
  struct ThreadCall* const call = &thread_calls[thread];
  *call = (struct ThreadCall){.is_active = True, .number = number};
  VG_(memcpy)(call->arguments, arguments, sizeof call->arguments);
  // A successful exec replaces the tool too, with no further notice.
  if (number == __NR_execve || number == __NR_execveat) {
    finish_reference();
    send_packet();
  }
}

/// MADV_FREE lets the kernel drop the pages later; they count as dropped at once.
static void note_advice(Addr start, SizeT length, UWord advice) {
  const UWord kDontNeed = 4;
  const UWord kFree = 8;
  if (length == 0 || (advice != kDontNeed && advice != kFree)) return;
  put_call((struct ToolCall){.kind = kToolDiscard, .start = start, .length = VG_ROUNDUP(length, PAGE_BYTES)}, NULL);
  forget_pages();
}

static void note_wait(Int child) {
  if (child > 0) put_call((struct ToolCall){.kind = kToolWait, .id = (ULong)child}, NULL);
}

static void after_call(ThreadId thread, UInt number, UWord* arguments, UInt count, SysRes result) {
  thread_calls[thread].is_active = False;
  if (sr_isError(result)) return;
  if (is_transfer(number) && sr_Res(result) > 0) note_transfer(number, arguments, sr_Res(result));
  if (number == __NR_madvise) note_advice(arguments[0], arguments[1], arguments[2]);
  if (number == __NR_wait4) note_wait((Int)sr_Res(result));
  if (number == __NR_waitid && arguments[2] != 0) {
    note_wait(((const vki_siginfo_t*)at_address(arguments[2]))->_sifields._sigchld._pid);
  }
}

/// Valgrind reports a buffer before the kernel has checked it, so it may not exist.
static void note_buffer(CorePart part, ThreadId thread, Addr start, SizeT length, enum ToolItem kind) {
  const Bool is_for_program =
      part == Vg_CoreSignal || (part == Vg_CoreSysCall && !is_transfer(thread_calls[thread].number));
  if (is_for_program && VG_(am_is_valid_for_client)(start, length, VKI_PROT_NONE))
    note_kernel_access(start, length, kind);
}

static void on_kernel_load(CorePart part, ThreadId thread, const HChar* what, Addr start, SizeT length) {
  note_buffer(part, thread, start, length, kToolLoad);
}

/// A path is short, so its first page stands for it.
static void on_kernel_load_of_text(CorePart part, ThreadId thread, const HChar* what, Addr start) {
  note_buffer(part, thread, start, 1, kToolLoad);
}

static void on_kernel_store(CorePart part, ThreadId thread, Addr start, SizeT length) {
  note_buffer(part, thread, start, length, kToolStore);
}

/// The parent sends its fork before there is a child, so that pagelab hears of the two in that order. The token is
/// unique because it holds both the time and the parent's id, which has at most 22 bits.
static void before_fork(ThreadId thread) {
  struct vki_timespec now;
  VG_(clock_gettime)(&now, VKI_CLOCK_MONOTONIC);
  fork_token = ((ULong)now.tv_sec * 1000000 + (ULong)now.tv_nsec / 1000) << 22 | (ULong)VG_(getpid)();
  put_call((struct ToolCall){.kind = kToolFork, .id = fork_token}, NULL);
  send_packet();
  forget_pages();
}

static void in_new_child(ThreadId thread) {
  put_call((struct ToolCall){.kind = kToolBorn, .id = fork_token}, NULL);
  send_packet();
}

/// Valgrind knows the most threads that there can be only once it has read its options.
void prepare_for_calls(void) { thread_calls = VG_(calloc)("pagelab.calls", VG_N_THREADS, sizeof *thread_calls); }

void track_calls(void) {
  VG_(needs_syscall_wrapper)(before_call, after_call);
  VG_(track_pre_mem_read)(on_kernel_load);
  VG_(track_pre_mem_read_asciiz)(on_kernel_load_of_text);
  VG_(track_post_mem_write)(on_kernel_store);
  VG_(atfork)(before_fork, NULL, in_new_child);
}
