// Numbers and quantities as people type and read them. Each parser throws InputError with the value and a remedy.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "base/address.h"

namespace pagelab {

/// A stretch of a run or of a process's own time: a count of references, or a duration.
using Extent = std::variant<std::uint64_t, Duration>;

/// `20000`, `20_000`, `20,000`, `2e4` or `20k` (k, M and G are powers of 1000).
std::uint64_t parse_count(std::string_view text, std::uint64_t least, std::uint64_t most);

/// `0.3` or `30%`.
double parse_real(std::string_view text, double least, double most);

bool parse_flag(std::string_view text);

/// `10ms`, `1.5 µs`, or `7 cycles` where the length of a cycle is known. Only 0 needs no unit.
Duration parse_duration(std::string_view text, std::optional<Duration> cycle = std::nullopt);

/// `4096`, `4k`, `4 KB` or `4KiB`. These are sizes of memory, so every prefix is a power of 1024.
Bytes parse_bytes(std::string_view text);

PageSize parse_page_size(std::string_view text);

/// A duration if `text` has a unit of time, else a count.
Extent parse_extent(std::string_view text, std::optional<Duration> cycle = std::nullopt);

/// `3,4`, `1..16` or `100..2600:100`, or several of these joined by commas; in order, without repeats.
std::vector<std::uint64_t> parse_count_list(std::string_view text, std::uint64_t least, std::uint64_t most);

/// For reading: `1,234,567`, `10.5 µs`, `4 KiB`, `97.3 %`.
std::string format_count(std::uint64_t count);
std::string format_nanoseconds(double nanoseconds);
std::string format_duration(Duration duration);
std::string format_bytes(Bytes bytes);
std::string format_percent(double fraction);

/// A count with its noun: `1 frame`, `1,024 frames`, `2 processes`.
std::string counted(std::uint64_t count, std::string_view noun);

/// For parsing back to the same value: `1500ns`, `4KiB`.
std::string exact_duration(Duration duration);
std::string exact_bytes(Bytes bytes);

constexpr double nanoseconds(Duration duration) { return static_cast<double>(duration.count()) / 1000; }

/// a / b, or 0 where b is 0: results never hold a NaN.
template <class A, class B>
constexpr double ratio(A a, B b) {
  return b == B{} ? 0.0 : static_cast<double>(a) / static_cast<double>(b);
}
constexpr double ratio(Duration a, Duration b) { return ratio(a.count(), b.count()); }

}  // namespace pagelab
