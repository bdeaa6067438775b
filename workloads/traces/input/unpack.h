// Takes off the wrappings in which traces are saved.
#pragma once

#include <vector>

#include "workloads/traces/input/byte_source.h"

namespace pagelab {

struct Unpacked {
  std::unique_ptr<Lookahead> bytes;
  std::vector<std::string_view> wrappings;  ///< outermost first: `gzip`, `UTF-16`
};

/// Undoes any compression. An archive is refused, with the command that takes a trace out of it.
Unpacked decompress(std::unique_ptr<ByteSource> source);

/// Whether bytes that begin with `head` are text in any encoding, rather than binary records.
bool is_text(std::string_view head);

/// Turns text into UTF-8 with no byte-order mark, and with LF alone at the ends of lines.
Unpacked decode_text(Unpacked unpacked);

}  // namespace pagelab
