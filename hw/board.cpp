#include "hw/board.h"

#include <string>

namespace pagelab {

Board::Core::Core(const sc_core::sc_module_name& name, Board& board, CoreId id, const HardwareConfig& config,
                  std::uint64_t seed, Coupling coupling)
    : sc_module(name),
      mmu("mmu", config, seed + number(id)),
      clock("clock", config.tick),
      cpu("cpu", id, config, {mmu, board.disk, board.file_disk, board.devices, clock}, coupling) {
  cpu.to_mmu.bind(mmu.from_cpu);
  mmu.to_memory.bind(board.memory.socket);
}

Board::Board(const sc_core::sc_module_name& name, const HardwareConfig& config, std::uint64_t seed, Coupling coupling)
    : sc_module(name),
      memory("memory", config.memory),
      disk("disk", make_service_model(config.disk, config.memory.page_size, seed)),
      file_disk("file_disk",
                make_service_model(config.file_disk.value_or(DiskConfig()), config.memory.page_size, ~seed)),
      devices("devices"),
      processor(config.cpu.cores, coupling) {
  for (std::uint8_t i = 0; i < config.cpu.cores; ++i) {
    Core& core = cores.emplace_back(("core" + std::to_string(i)).c_str(), *this, CoreId{i}, config, seed, coupling);
    core.mmu.translator().share_marks_with(cores.front().mmu.translator());
    processor.add(core.cpu);
  }
}

Ports Board::ports() {
  Ports ports{{}, processor, disk, file_disk, devices};
  for (Core& core : cores) ports.cores.push_back({core.cpu.time(), core.mmu.translator()});
  return ports;
}

}  // namespace pagelab
