#pragma once

#include <vector>

#include "hw/ports.h"
#include "os/check/observer.h"
#include "os/config.h"
#include "os/storage/contents.h"
#include "os/vm/memory_object.h"

namespace pagelab {

/// What every part of the kernel stands on.
struct Platform {
  HardwareConfig hardware;
  KernelConfig config;
  std::uint64_t seed;
  Ports ports;
  Contents* contents = nullptr;
  std::vector<Observer*> observers;

  Duration now() const { return ports.time.now(); }
  void spend(Duration time) const { ports.time.spend_kernel(time); }

  /// Tells the observers of a step that concerns an address of the process, or a page wherever it is mapped.
  void tell(Step step, const Process& process, Page page, Frame frame) const {
    for (Observer* observer : observers) observer->on_page(now(), {step, process, page, frame});
  }
  void tell(Step step, const Process& process, const PageRecord& page, Frame frame) const {
    for (Observer* observer : observers)
      observer->on_page(now(), {step, process, page.index, frame, page.object->file});
  }
};

}  // namespace pagelab
