#pragma once

#include <algorithm>

#include "base/address.h"

namespace pagelab {

constexpr Page operator+(Page page, std::uint64_t pages) { return Page{number(page) + pages}; }

/// The pages from `first` up to, but without, `end`.
struct PageRange {
  Page first{};
  Page end{};

  constexpr bool empty() const { return end <= first; }
  constexpr std::uint64_t size() const { return empty() ? 0 : number(end) - number(first); }
  constexpr bool holds(Page page) const { return first <= page && page < end; }

  /// The sum wraps round, so a `shift` that was made by subtraction may also move the range down.
  constexpr PageRange shifted(std::uint64_t shift) const { return {first + shift, end + shift}; }
  constexpr PageRange within(PageRange other) const { return {std::max(first, other.first), std::min(end, other.end)}; }
};

constexpr PageRange kAllPages{Page{0}, Page{UINT64_MAX}};

/// Every page that holds one of the `length` bytes from byte number `start`.
constexpr PageRange pages_touched(std::uint64_t start, Bytes length, PageSize size) {
  const Page first = size.page_of(Address{start});
  return {first, length == Bytes{} ? first : size.page_of(Address{start + number(length) - 1}) + 1};
}

/// The pages that a process gives up with these bytes. Programs map memory in units of 4 KiB, so a larger page that
/// lies partly outside the range may still be in use, and is left out.
constexpr PageRange pages_given_up(Address start, Bytes length, PageSize size) {
  const PageSize unit = std::min(size, PageSize());
  const PageRange units = pages_touched(number(start), length, unit);
  const std::uint64_t units_in_page = number(size.bytes()) / number(unit.bytes());
  const Page first{(number(units.first) + units_in_page - 1) / units_in_page};
  return {first, std::max(first, Page{number(units.end) / units_in_page})};
}

}  // namespace pagelab
