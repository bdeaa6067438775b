// What the Valgrind tool sends to pagelab. Both sides include this file, so it is C as well as C++.
//
// Every process writes to the same socket, in packets of 64-bit words. A packet is the sender's process id, and then
// items. The lowest two bits of an item's first word say what it is:
//
//   an access   | address, 48 bits | size, 14 bits | load, store or fetch |
//               with --detail=pages, a second word: | instructions, 32 bits | references, 32 bits |
//   a call      a ToolCall, then its name, padded to whole words
#pragma once

enum {
  kToolPacketWords = 8192,
  kToolAddressShift = 16,
  kToolSizeShift = 2,
  kToolPageBits = 12,
  kToolLongestName = 4096,
};

/// The first three have the values of pagelab's Access.
enum ToolItem { kToolLoad, kToolStore, kToolFetch, kToolCallItem, kToolItemMask = 3 };

enum ToolCallKind {
  kToolMap,      ///< start, length; for a file also its name, offset and file_size
  kToolUnmap,    ///< start, length
  kToolRemap,    ///< start, length, destination
  kToolDiscard,  ///< start, length
  kToolRead,     ///< the name, offset, length and file_size
  kToolWrite,    ///< the same
  kToolFork,     ///< it is about to fork; `id` is a token, since the child has no process id yet
  kToolBorn,     ///< a child's first item; `id` is its parent's token
  kToolExec,     ///< the name of a program that has just been loaded
  kToolWait,     ///< a wait has returned the process `id`
  kToolExit,
};

enum ToolFlag {
  kToolShared = 1,
  kToolCode = 2,
  kToolExtends = 4,  ///< the mapping continues the one below it, and is shared if that is
  kToolStack = 8,
};

struct ToolCall {
  unsigned char item;  ///< kToolCallItem. The host is little-endian, so this is the lowest byte of the first word
  unsigned char kind;
  unsigned short flags;
  unsigned int name_length;
  unsigned long long start, length, destination, offset, file_size, id;
};
