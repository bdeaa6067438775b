// What reading a trace finds out besides its references: the names of its pages and processes, and any warnings.
// Every reading meets the names in the same order, and so gives them the same numbers. All readings share one copy.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "base/address.h"

namespace pagelab {

/// Numbers texts 0, 1, ... by first appearance.
class Labels {
 public:
  static constexpr std::size_t kLongest = 1024;

  /// Throws InputError for a text that is empty, too long, or could not be written as a field of CSV.
  std::size_t index_of(std::string_view text) { return index_of(text, text); }

  /// The same, where texts that have one `key` are one label.
  std::size_t index_of(std::string_view key, std::string_view text);

  std::size_t size() const { return texts_.size(); }
  const std::string& operator[](std::size_t index) const { return texts_[index]; }

 private:
  struct Hash : std::hash<std::string_view> {
    using is_transparent = void;
  };

  std::unordered_map<std::string, std::size_t, Hash, std::equal_to<>> indices_;
  std::vector<std::string> texts_;
};

/// What is known once all the events of a trace have been checked.
struct EventFacts {
  static constexpr Bytes kAlignment{4096};
  static constexpr std::size_t kLongestName = 4096;
  static constexpr std::size_t kMostProcesses = 65'000;

  /// A start or an offset that is a multiple of no power of two above `alignment`.
  struct Unaligned {
    Bytes alignment;
    std::string what;  ///< its place and value, for a message
  };

  std::vector<Unaligned> unaligned;
  std::unordered_map<std::string, Bytes> file_sizes;  ///< as far as the trace names each file

  /// Throws InputError unless all starts and offsets are multiples of the page size, or of kAlignment.
  void check_alignment(PageSize page_size) const;
};

struct TraceMetadata {
  std::optional<EventFacts> events;
  Labels page_names;
  Labels process_ids;
  std::vector<std::string> doubts;  ///< other readings that may be the right one, each with its option
  std::uint64_t stray_lines = 0;    ///< the most that one reading has skipped
  std::string first_stray_line;
  bool lacks_closing_lines = false;
  std::uint64_t records_before_late_fetch = 0;

  /// The address space of the process `id`. Throws InputError beyond the limit on processes.
  std::uint16_t space_of(std::string_view id);

  /// The same in a trace with events, where processes come and go, and so may be more.
  Space space_of_program(std::string_view id);

  /// A reading has skipped a line that is no access. `count` is how many it has skipped, with this one.
  void note_stray_line(std::uint64_t count, std::uint64_t line, std::string_view text);

  /// Adds a doubt, unless it is there already.
  void doubt(std::string text);

  std::vector<std::string> warnings() const;
};

}  // namespace pagelab
