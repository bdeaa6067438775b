#pragma once

#include "hw/board.h"
#include "lab/machine/snapshot.h"
#include "os/kernel.h"

namespace pagelab {

/// A board with a kernel on it.
class Machine : public sc_core::sc_module {
 public:
  struct Attachments {
    bool check = false;
    Contents* contents = nullptr;  ///< real bytes; not together with `check`
    std::vector<Observer*> observers;
  };

  Board board;
  Kernel kernel;

  Machine(const sc_core::sc_module_name& name, const Scenario& scenario, std::vector<Program> programs,
          const Attachments& attachments);

  /// The time that every core and the kernel have reached. Another core may be a step beyond it, until
  /// Processor::bring_level().
  Duration now() const { return std::max(board.processor.now(), kernel.platform().locked_until); }

  /// For a SystemC thread, between two calls of Processor::run().
  Snapshot snapshot() { return snapshot(disk_busy()); }
  Snapshot::DiskTimes disk_busy();

  /// Asking a disk may wait, so a caller outside a SystemC thread passes what disk_busy() gave after the last run.
  Snapshot snapshot(Snapshot::DiskTimes disk_busy);
};

/// From now on SystemC's notes go to spdlog, and its warnings and errors end the run. Not for a host's platform.
void route_systemc_reports();

/// Runs `work` in a SystemC thread, and the simulation until it returns. What it throws comes out here.
/// SystemC elaborates once, so a host process can do this only once.
void simulate_in_thread(const std::function<void()>& work);

}  // namespace pagelab
