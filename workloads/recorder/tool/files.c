// Reads and writes. A large one is cut into chunks, each beside the accesses to its part of the buffer, because the
// kernel too takes turns between the page cache and the buffer.
#include "tool.h"

#include <pub_tool_libcbase.h>
#include <pub_tool_libcfile.h>
#include <pub_tool_libcprint.h>
#include <pub_tool_vki.h>
#include <pub_tool_vkiscnums.h>

// Valgrind's core has this, though its installed headers do not.
extern SysRes VG_(pread)(Int descriptor, void* into, Int count, OffT offset);

static const SizeT kChunkBytes = 64UL * 1024;
static const Long kAtPosition = -1;  ///< in place of an offset: wherever the descriptor stands

/// An ELF file's type is at byte 16. Type 2 is a program, and type 3 a library or a program that can be moved.
static Bool is_program_or_library(Int descriptor) {
  UChar head[17] = {0};
  VG_(pread)(descriptor, head, sizeof head, 0);
  return VG_(memcmp)(head, "\177ELF", 4) == 0 && (head[16] == 2 || head[16] == 3);
}

Bool look_up_file(Int descriptor, struct OpenFile* file) {
  struct vg_stat status;
  if (VG_(fstat)(descriptor, &status) != 0 || !VKI_S_ISREG(status.mode)) return False;
  static HChar name[kToolLongestName + 1];
  HChar link[32];
  VG_(sprintf)(link, "/proc/self/fd/%d", descriptor);
  const SSizeT length = VG_(readlink)(link, name, kToolLongestName);
  if (length <= 0) return False;
  name[length] = '\0';
  if (has_prefix(name, "/proc/") || has_prefix(name, "/sys/")) return False;

  // A file keeps its pages when it loses its name.
  static const HChar kMark[] = " (deleted)";
  const SSizeT mark = length - (SSizeT)VG_(strlen)(kMark);
  if (status.nlink == 0 && mark > 0 && VG_(strcmp)(name + mark, kMark) == 0) name[mark] = '\0';
  *file = (struct OpenFile){name, (ULong)status.size, is_program_or_library(descriptor)};
  return True;
}

/// One end of a transfer that has just been made.
struct Transfer {
  enum ToolCallKind kind;
  Bool has_file;  ///< and is not, say, a pipe
  struct OpenFile file;
  ULong offset;
};

static struct Transfer start_transfer(enum ToolCallKind kind, UWord descriptor, Long offset, SizeT bytes) {
  struct Transfer transfer = {.kind = kind};
  if (!look_up_file((Int)descriptor, &transfer.file)) return transfer;
  if (offset == kAtPosition) offset = VG_(lseek)((Int)descriptor, 0, VKI_SEEK_CUR) - (Long)bytes;
  transfer.has_file = offset >= 0;
  transfer.offset = (ULong)offset;
  return transfer;
}

static void put_chunk(struct Transfer* transfer, SizeT length) {
  if (!transfer->has_file) return;
  const struct ToolCall call = {.kind = (UChar)transfer->kind,
                                .flags = transfer->file.is_code ? kToolCode : 0,
                                .length = length,
                                .offset = transfer->offset,
                                .file_size = transfer->file.size};
  put_call(call, transfer->file.name);
  transfer->offset += length;
}

static SizeT lesser(SizeT a, SizeT b) { return a < b ? a : b; }

static void move_buffer(struct Transfer* transfer, Addr buffer, SizeT bytes) {
  for (SizeT done = 0; done < bytes; done += kChunkBytes) {
    const SizeT length = lesser(bytes - done, kChunkBytes);
    if (transfer->kind == kToolWrite) note_kernel_access(buffer + done, length, kToolLoad);
    put_chunk(transfer, length);
    if (transfer->kind == kToolRead) note_kernel_access(buffer + done, length, kToolStore);
  }
}

/// The arguments are a descriptor, then a buffer or a vector of buffers with its length, and then perhaps an offset.
static void note_buffers(enum ToolCallKind kind, const UWord* arguments, Bool has_vector, Bool has_offset,
                         SizeT bytes) {
  struct Transfer transfer = start_transfer(kind, arguments[0], has_offset ? (Long)arguments[3] : kAtPosition, bytes);
  if (!has_vector) {
    move_buffer(&transfer, arguments[1], bytes);
    return;
  }
  const struct vki_iovec* const parts = at_address(arguments[1]);
  for (UWord i = 0; i < arguments[2] && bytes > 0; ++i) {
    const SizeT length = lesser(parts[i].iov_len, bytes);
    move_buffer(&transfer, (Addr)parts[i].iov_base, length);
    bytes -= length;
  }
}

/// One end of a copy within the kernel. If the program gave the address of an offset, the kernel has advanced that.
static void note_copy(enum ToolCallKind kind, UWord descriptor, Addr offset_at, SizeT bytes) {
  const Long offset = offset_at == 0 ? kAtPosition : *(const Long*)at_address(offset_at) - (Long)bytes;
  struct Transfer transfer = start_transfer(kind, descriptor, offset, bytes);
  for (SizeT done = 0; done < bytes; done += kChunkBytes) put_chunk(&transfer, lesser(bytes - done, kChunkBytes));
}

struct BufferCall {
  UInt number;
  enum ToolCallKind kind;
  Bool has_vector;
  Bool has_offset;
};

static const struct BufferCall* find_buffer_call(UInt number) {
  static const struct BufferCall kCalls[] = {
      {__NR_read, kToolRead, False, False},   {__NR_write, kToolWrite, False, False},
      {__NR_pread64, kToolRead, False, True}, {__NR_pwrite64, kToolWrite, False, True},
      {__NR_readv, kToolRead, True, False},   {__NR_writev, kToolWrite, True, False},
      {__NR_preadv, kToolRead, True, True},   {__NR_pwritev, kToolWrite, True, True},
      {__NR_preadv2, kToolRead, True, True},  {__NR_pwritev2, kToolWrite, True, True},
  };
  for (UInt i = 0; i < sizeof kCalls / sizeof kCalls[0]; ++i) {
    if (kCalls[i].number == number) return &kCalls[i];
  }
  return NULL;
}

Bool is_transfer(UInt call) {
  return call == __NR_sendfile || call == __NR_copy_file_range || call == __NR_splice || find_buffer_call(call) != NULL;
}

void note_transfer(UInt call, const UWord* arguments, SizeT bytes) {
  const struct BufferCall* const known = find_buffer_call(call);
  if (known != NULL) {
    note_buffers(known->kind, arguments, known->has_vector, known->has_offset, bytes);
  } else if (call == __NR_sendfile) {
    note_copy(kToolRead, arguments[1], arguments[2], bytes);
    note_copy(kToolWrite, arguments[0], 0, bytes);
  } else {
    note_copy(kToolRead, arguments[0], arguments[1], bytes);
    note_copy(kToolWrite, arguments[2], arguments[3], bytes);
  }
}
