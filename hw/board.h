#pragma once

#include "hw/cpu/cpu.h"
#include "hw/memory.h"

namespace pagelab {

/// A whole machine with no kernel: the modules and their wiring.
class Board : public sc_core::sc_module {
 public:
  Memory memory;
  Mmu mmu;
  Disk disk;
  Devices devices;
  Clock clock;
  Cpu cpu;

  Board(const sc_core::sc_module_name& name, const HardwareConfig& config, std::uint64_t seed, Coupling coupling)
      : sc_module(name),
        memory("memory", config.memory),
        mmu("mmu", config, seed),
        disk("disk", make_service_model(config, seed)),
        devices("devices"),
        clock("clock", config.tick),
        cpu("cpu", config, {mmu, disk, devices, clock}, coupling) {
    cpu.to_mmu.bind(mmu.from_cpu);
    mmu.to_memory.bind(memory.socket);
  }

  Hardware hardware() { return {cpu.time(), mmu.translator(), disk, devices}; }
};

}  // namespace pagelab
