#include "hw/sim_time.h"

#include <pagelab/error.h>

#include <cmath>

namespace pagelab {
namespace {

/// One of the two factors is 1. SystemC's resolution cannot change once it has been read.
struct Resolution {
  std::uint64_t picoseconds_per_step;
  std::uint64_t steps_per_picosecond;
};

const Resolution& resolution() {
  static const Resolution kResolution = [] {
    const double picoseconds = sc_core::sc_get_time_resolution().to_seconds() * 1e12;
    const auto whole = [](double x) { return static_cast<std::uint64_t>(std::max(1LL, std::llround(x))); };
    return Resolution{whole(picoseconds), whole(1 / picoseconds)};
  }();
  return kResolution;
}

}  // namespace

sc_core::sc_time to_sc_time(Duration duration) {
  const auto [coarser, finer] = resolution();
  auto steps = static_cast<std::uint64_t>(duration.count());
  if (coarser > 1) steps = (steps + coarser - 1) / coarser;
  if (__builtin_mul_overflow(steps, finer, &steps)) {
    throw RunError("simulated time has outgrown SystemC's range; choose a coarser time resolution");
  }
  return sc_core::sc_time::from_value(steps);
}

Duration to_duration(const sc_core::sc_time& time) {
  const auto [coarser, finer] = resolution();
  return Duration(time.value() * coarser / finer);
}

sc_core::sc_time time_until(Duration moment) {
  const sc_core::sc_time then = to_sc_time(moment);
  const sc_core::sc_time& now = sc_core::sc_time_stamp();
  return then > now ? then - now : sc_core::SC_ZERO_TIME;
}

}  // namespace pagelab
