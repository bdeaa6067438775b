#pragma once

#include <pagelab/types.h>

#include <bit>
#include <cstdint>

namespace pagelab {

/// A virtual address.
enum class Address : std::uint64_t {};

/// An amount of memory.
enum class Bytes : std::uint64_t {};

constexpr std::uint64_t number(Address address) { return static_cast<std::uint64_t>(address); }
constexpr std::uint64_t number(Bytes bytes) { return static_cast<std::uint64_t>(bytes); }

/// A power of two from 16 B to 1 GiB; 4 KiB unless told.
class PageSize {
 public:
  static constexpr Bytes kLeast{16};
  static constexpr Bytes kMost{1U << 30};

  constexpr PageSize() = default;
  constexpr explicit PageSize(Bytes bytes) : bits_(static_cast<unsigned>(std::countr_zero(number(bytes)))) {}

  constexpr Bytes bytes() const { return Bytes{std::uint64_t{1} << bits_}; }
  constexpr unsigned offset_bits() const { return bits_; }
  constexpr Page page_of(Address address) const { return Page{number(address) >> bits_}; }
  constexpr Bytes offset_of(Address address) const { return Bytes{number(address) & (number(bytes()) - 1)}; }
  constexpr Address start_of(Page page) const { return Address{number(page) << bits_}; }

  friend constexpr auto operator<=>(const PageSize&, const PageSize&) = default;  // NOLINT(modernize-use-nullptr)

 private:
  unsigned bits_ = 12;
};

}  // namespace pagelab
