#pragma once

#include <vector>

#include "hw/ports.h"
#include "os/check/observer.h"
#include "os/config.h"
#include "os/storage/contents.h"
#include "os/vm/memory_object.h"

namespace pagelab {

/// What every part of the kernel stands on.
///
/// One lock guards the whole kernel. A core that has work to do there calls lock() first, and holds the lock for as
/// long as it spends time. So the kernel's own time never goes back, whichever core it runs on.
struct Platform {
  HardwareConfig hardware;
  KernelConfig config;
  std::uint64_t seed;
  Ports ports;
  Contents* contents = nullptr;
  std::vector<Observer*> observers;

  CoreId core = CoreId::first;  ///< this and the next: the core that the kernel is running on
  CpuTime* time = &ports.cores.front().time;
  Duration locked_until{};
  Duration lock_wait{};  ///< of all cores so far

  std::size_t cores() const { return ports.cores.size(); }
  Translator& mmu() const { return ports.cores[number(core)].mmu; }
  Duration now() const { return time->now(); }

  void run_on(CoreId next) { time = &ports.cores[number(core = next)].time; }

  /// Spins until the lock is free.
  void lock() {
    const Duration wait = std::max(locked_until - now(), Duration{});
    lock_wait += wait;
    spend(wait);
  }
  void spend(Duration cost) {
    time->spend_kernel(cost);
    locked_until = now();
  }

  /// Tells the observers of a step that concerns an address of the process, or a page wherever it is mapped.
  void tell(const PageEvent& event) const {
    for (Observer* observer : observers) observer->on_page(now(), event);
  }
  void tell(Step step, const Process& process, Page page, Frame frame) const { tell({step, process, page, frame}); }
  void tell(Step step, const Process& process, const PageRecord& page, Frame frame) const {
    if (!observers.empty()) tell({step, process, page.index, frame, page.object->file});
  }
};

}  // namespace pagelab
