#pragma once

#include <cstdint>

namespace pagelab {

/// Random numbers that are the same on every host, which the standard library's distributions are not.
/// The generator is SplitMix64 (Steele, Lea and Flood, 2014).
class Random {
 public:
  /// Each `stream` of one seed is independent of the others.
  explicit Random(std::uint64_t seed, std::uint64_t stream = 0) : state_(mix(mix(seed + kStep) ^ stream)) {}

  std::uint64_t bits() { return mix(state_ += kStep); }

  /// Uniform in [0, bound). The bias is below bound / 2^64.
  std::uint64_t below(std::uint64_t bound) {
    __extension__ using Wide = unsigned __int128;
    return static_cast<std::uint64_t>((Wide{bits()} * bound) >> 64);
  }

  /// Uniform in [0, 1).
  double unit() { return static_cast<double>(bits() >> 11) * 0x1p-53; }

  /// Exponentially distributed with mean 1.
  double exponential();

 private:
  static constexpr std::uint64_t kStep = 0x9e3779b97f4a7c15;

  static constexpr std::uint64_t mix(std::uint64_t z) {
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
    return z ^ (z >> 31);
  }

  std::uint64_t state_;
};

/// ln x and e^x from IEEE arithmetic alone, so that their last bits do not depend on the maths library.
double portable_log(double x);
double portable_exp(double x);

}  // namespace pagelab
