// The tool's options, and the start and end of a program.
#include "tool.h"

#include <pub_tool_xarray.h>  // the next header needs it

#include <pub_tool_clientstate.h>
#include <pub_tool_libcbase.h>
#include <pub_tool_libcfile.h>
#include <pub_tool_libcprint.h>
#include <pub_tool_mallocfree.h>
#include <pub_tool_options.h>
#include <pub_tool_vki.h>

// Valgrind's core has these, though its installed headers do not.
extern Int VG_(safe_fd)(Int descriptor);
extern Int VG_(fcntl)(Int descriptor, Int command, Addr argument);

static const HChar kSocketOption[] = "--socket-fd=";

static Bool take_option(const HChar* option) {
  if (VG_(strcmp)(option, "--detail=pages") == 0) {
    is_condensed = True;
    return True;
  }
  return VG_(strcmp)(option, "--detail=exact") == 0 || has_prefix(option, kSocketOption);
}

static void print_usage(void) {
  VG_(printf)("    --detail=exact|pages      every access, or what paging needs [exact]\n");
  VG_(printf)("    --socket-fd=<number>      where the packets go; `pagelab record` gives it\n");
}

static void print_debug_usage(void) {}

/// Moves the descriptor that an option names to where the program can neither see nor close it, and returns it. The
/// option is rewritten, because Valgrind passes its options on at an exec.
static Int hide_descriptor(const HChar* prefix) {
  for (Word i = 0; i < VG_(sizeXA)(VG_(args_for_valgrind)); ++i) {
    HChar** const option = VG_(indexXA)(VG_(args_for_valgrind), i);
    if (!has_prefix(*option, prefix)) continue;
    const Int descriptor = VG_(safe_fd)((Int)VG_(strtoll10)(*option + VG_(strlen)(prefix), NULL));
    VG_(fcntl)(descriptor, VKI_F_SETFD, 0);
    *option = VG_(malloc)("pagelab.option", VG_(strlen)(prefix) + 16);
    VG_(sprintf)(*option, "%s%d", prefix, descriptor);
    return descriptor;
  }
  return -1;
}

static void after_options(void) {
  const Int socket = hide_descriptor(kSocketOption);
  if (socket < 0) VG_(fmsg_bad_option)(kSocketOption, "It is missing; run this tool through `pagelab record`.\n");
  open_output(socket);
  hide_descriptor("--log-fd=");
  prepare_for_calls();
}

static void before_first_instruction(ThreadId thread) {
  static Bool has_started = False;
  if (has_started) return;
  has_started = True;
  put_call((struct ToolCall){.kind = kToolExec}, VG_(basename)(VG_(args_the_exename)));
  note_initial_mappings(thread);
  send_packet();
}

static void at_exit(Int status) {
  put_call((struct ToolCall){.kind = kToolExit}, NULL);
  send_packet();
}

static void before_options(void) {
  VG_(details_name)("pagelab");
  VG_(details_version)(NULL);
  VG_(details_description)("a recorder of accesses and of calls to the kernel");
  VG_(details_copyright_author)("Linked with Valgrind, and so under the GNU GPL.");
  VG_(details_bug_reports_to)("the pagelab project");
  VG_(details_avg_translation_sizeB)(500);
  VG_(basic_tool_funcs)(after_options, instrument, at_exit);
  VG_(needs_command_line_options)(take_option, print_usage, print_debug_usage);
  VG_(track_pre_thread_first_insn)(before_first_instruction);
  track_mappings();
  track_calls();
}

VG_DETERMINE_INTERFACE_VERSION(before_options)
