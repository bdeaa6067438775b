// What a process asks of its kernel, besides its references.
#pragma once

#include <optional>
#include <string>

#include "base/address.h"

namespace pagelab {

/// A system call, or a stretch of computing. Ranges are in bytes, so an event means the same at every page size.
struct Event {
  /// `.pgt` files store these values. Each kind reads only the fields that its comment names.
  enum class Kind : std::uint8_t {
    map,      ///< a new region at `start` of `length`: anonymous, or `file` from `offset`; `shared`, `code`, `stack`
    unmap,    ///< `start`, `length`; parts that are not mapped are passed over
    remap,    ///< moves `length` bytes, with their pages, from `start` to the free range at `destination`
    discard,  ///< `start`, `length`: the range stays mapped, and its private pages are dropped
    read,     ///< `length` bytes of `file` from `offset`, through the page cache; `code`
    write,    ///< the same
    fork,     ///< `child` starts with a copy of the address space
    exec,     ///< drops all regions; `file` names the new program, if that is known
    exit,
    wait,     ///< until `child` has ended
    compute,  ///< `instructions` that touch no new page
  };

  Kind kind = Kind::compute;
  Space space{};  ///< the process that asks, as in Reference::space
  Space child{};
  Address start{};
  Address destination{};
  Bytes length{};
  std::string file;  ///< empty for anonymous memory
  Bytes offset{};
  std::optional<Bytes> file_size;  ///< with `file`, where it is known; read-ahead stops there
  bool shared = false;
  bool code = false;   ///< the file is a program or a library
  bool stack = false;  ///< the anonymous region is room for a stack to grow in, so it gets no huge pages
  std::uint64_t instructions = 0;

  friend bool operator==(const Event&, const Event&) = default;
};

}  // namespace pagelab
