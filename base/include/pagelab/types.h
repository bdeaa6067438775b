// The quantities of paging, each a type of its own so that one cannot be passed for another.
#pragma once

#include <chrono>
#include <compare>
#include <cstddef>
#include <cstdint>

namespace pagelab {

/// Simulated time, or a span of it, in whole picoseconds.
using Duration = std::chrono::duration<std::int64_t, std::pico>;

/// A virtual page number.
enum class Page : std::uint64_t {};

/// A page frame. Frames are numbered densely from 0.
enum class Frame : std::uint32_t {};

/// An address space: a process's own, or one that several processes share.
enum class Space : std::uint32_t {};

constexpr std::uint64_t number(Page page) { return static_cast<std::uint64_t>(page); }
constexpr std::uint32_t number(Frame frame) { return static_cast<std::uint32_t>(frame); }
constexpr std::uint32_t number(Space space) { return static_cast<std::uint32_t>(space); }

/// Names a page among those of all address spaces.
struct PageId {
  Space space{};
  Page page{};

  friend constexpr auto operator<=>(const PageId&, const PageId&) = default;  // NOLINT(modernize-use-nullptr)
};

}  // namespace pagelab
