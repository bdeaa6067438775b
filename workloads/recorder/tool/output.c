#include "tool.h"

#include <pub_tool_libcbase.h>
#include <pub_tool_libcfile.h>
#include <pub_tool_libcproc.h>

// Valgrind's core has this, though its installed headers do not. Unlike write(), it raises no SIGPIPE.
extern Int VG_(write_socket)(Int socket, const void* bytes, Int count);

static Int output = -1;
static ULong packet[kToolPacketWords];
static UInt used = 1;  // the first word is the sender

void open_output(Int descriptor) { output = descriptor; }

/// A process that outlives the recording finds the socket closed, and runs on unrecorded.
void send_packet(void) {
  packet[0] = (ULong)VG_(getpid)();
  const Int bytes = (Int)(used * sizeof(ULong));
  if (used > 1 && output >= 0 && VG_(write_socket)(output, packet, bytes) != bytes) output = -1;
  used = 1;
}

ULong* reserve_words(UInt words) {
  if (UNLIKELY(used + words > kToolPacketWords)) send_packet();
  used += words;
  return &packet[used - words];
}

void put_call(struct ToolCall call, const HChar* name) {
  finish_reference();
  // Where the tool's own files are installed is no part of the program's trace.
  if (name != NULL && has_prefix(name, VG_(libdir))) name = VG_(basename)(name);
  call.item = kToolCallItem;
  call.name_length = name == NULL ? 0 : (UInt)VG_(strnlen)(name, kToolLongestName);
  HChar* const out = (HChar*)reserve_words((UInt)((sizeof call + call.name_length + 7) / 8));
  VG_(memcpy)(out, &call, sizeof call);
  VG_(memcpy)(out + sizeof call, name, call.name_length);
}
