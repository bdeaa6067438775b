// The one place where pagelab's integer picoseconds meet SystemC's time, whatever its resolution.
#pragma once

#include <pagelab/types.h>

#include <systemc>

namespace pagelab {

/// Rounds up where SystemC's resolution is coarser. Throws RunError where sc_time would wrap.
sc_core::sc_time to_sc_time(Duration duration);

Duration to_duration(const sc_core::sc_time& time);

/// How long SystemC still has to run to reach `moment`; zero if it is there.
sc_core::sc_time time_until(Duration moment);

}  // namespace pagelab
