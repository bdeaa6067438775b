#pragma once

#include <deque>

#include "hw/cpu/processor.h"
#include "hw/memory.h"

namespace pagelab {

/// A whole machine with no kernel: the modules and their wiring.
class Board : public sc_core::sc_module {
 public:
  /// What each core has for itself.
  struct Core : sc_core::sc_module {
    Mmu mmu;
    Clock clock;
    Cpu cpu;

    Core(const sc_core::sc_module_name& name, Board& board, CoreId id, const HardwareConfig& config, std::uint64_t seed,
         Coupling coupling);
  };

  Memory memory;
  Disk disk;
  Disk file_disk;  ///< idle, unless files have a device of their own
  Devices devices;
  std::deque<Core> cores;
  Processor processor;

  Board(const sc_core::sc_module_name& name, const HardwareConfig& config, std::uint64_t seed, Coupling coupling);

  Ports ports();
};

}  // namespace pagelab
