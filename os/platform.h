#pragma once

#include <vector>

#include "hw/ports.h"
#include "os/check/observer.h"
#include "os/config.h"
#include "os/storage/contents.h"

namespace pagelab {

/// What every part of the kernel stands on.
struct Platform {
  HardwareConfig hardware;
  KernelConfig config;
  std::uint64_t seed;
  Hardware hw;
  Contents* contents = nullptr;
  std::vector<Observer*> observers;

  Duration now() const { return hw.time.now(); }
  void spend(Duration time) const { hw.time.spend_kernel(time); }

  void tell(Step step, const Process& process, Page page, Frame frame) const {
    for (Observer* observer : observers) observer->on_page(now(), {step, process, page, frame});
  }
};

}  // namespace pagelab
