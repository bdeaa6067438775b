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
  Disk file_disk;  ///< idle, unless files have a device of their own
  Devices devices;
  Clock clock;
  Cpu cpu;

  Board(const sc_core::sc_module_name& name, const HardwareConfig& config, std::uint64_t seed, Coupling coupling)
      : sc_module(name),
        memory("memory", config.memory),
        mmu("mmu", config, seed),
        disk("disk", make_service_model(config.disk, config.memory.page_size, seed)),
        file_disk("file_disk",
                  make_service_model(config.file_disk.value_or(DiskConfig()), config.memory.page_size, ~seed)),
        devices("devices"),
        clock("clock", config.tick),
        cpu("cpu", config, {mmu, disk, file_disk, devices, clock}, coupling) {
    cpu.to_mmu.bind(mmu.from_cpu);
    mmu.to_memory.bind(memory.socket);
  }

  Ports ports() { return {cpu.time(), mmu.translator(), disk, file_disk, devices}; }
};

}  // namespace pagelab
