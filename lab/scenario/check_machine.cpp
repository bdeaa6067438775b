#include <fmt/format.h>
#include <pagelab/error.h>

#include <numeric>

#include "hw/disk/hard_disk.h"
#include "lab/scenario/huge_pages.h"
#include "lab/scenario/settings.h"

namespace pagelab {
namespace {

void check_tlb(const TlbShape& shape, std::string_view prefix) {
  if (shape.entries == 0 || shape.entries % shape.effective_ways() == 0) return;
  throw InputError(
      fmt::format("{0}entries = {1} does not divide into sets of {0}ways = {2}; try {3} entries, or 0 ways "
                  "for a fully associative TLB",
                  prefix, shape.entries, shape.ways, shape.entries / shape.ways * shape.ways));
}

void check_split(const HardwareConfig& hardware) {
  if (!hardware.page_table.split) return;
  const std::vector<unsigned>& levels = *hardware.page_table.split;
  const unsigned offset_bits = hardware.memory.page_size.offset_bits();
  const unsigned bits = std::reduce(levels.begin(), levels.end(), offset_bits);
  if (bits == hardware.cpu.address_bits) return;
  throw InputError(fmt::format(
      "page_table.split = {} and an offset of {} bits make an address of {} bits, but cpu.address_bits is {}; "
      "change one of them",
      fmt::join(levels, ","), offset_bits, bits, hardware.cpu.address_bits));
}

void check_addresses(const HardwareConfig& hardware) {
  const std::uint64_t needed = hardware.memory.page_size.offset_bits() + hardware.page_table.levels;
  if (hardware.cpu.address_bits >= needed) return;
  throw InputError(fmt::format(
      "cpu.address_bits = {} is too narrow for pages of {} and page_table.levels = {}; it takes {}",
      hardware.cpu.address_bits, format_bytes(hardware.memory.page_size.bytes()), hardware.page_table.levels, needed));
}

void check_disk(const DiskConfig& disk, PageSize page_size) {
  if (disk.compression > 0 && disk.compression < 1.1) {
    throw InputError(
        fmt::format("disk.compression = {} frees next to no memory; give 1.1 or more, or 0", disk.compression));
  }
  const bool is_rising = disk.seek_min < disk.seek_mean && disk.seek_mean < disk.seek_max;
  const bool is_level = disk.seek_min == disk.seek_mean && disk.seek_mean == disk.seek_max;
  if (disk.model == DiskKind::hdd && !is_rising && !is_level) {
    throw InputError(fmt::format("disk.seek_min, seek_mean and seek_max are {}, {} and {}; they must rise, or be equal",
                                 format_duration(disk.seek_min), format_duration(disk.seek_mean),
                                 format_duration(disk.seek_max)));
  }
  const auto channels = static_cast<double>(disk.model == DiskKind::ssd ? disk.channels : 1);
  const bool has_bandwidth = disk.model == DiskKind::hdd || disk.model == DiskKind::ssd;
  if (has_bandwidth && nanoseconds(page_transfer_time(disk, page_size)) * channels > 60e9) {
    throw InputError("one page would take over a minute to transfer; raise disk.bandwidth or lower memory.page_size");
  }
}

void check_frames(const MemoryConfig& memory, const KernelConfig& kernel) {
  if (memory.kernel_frames >= memory.frames) {
    throw InputError(fmt::format("memory.kernel_frames = {} leaves none of the {} frames for processes; lower it",
                                 memory.kernel_frames, memory.frames));
  }
  if (kernel.free_low > kernel.free_high) {
    throw InputError(
        fmt::format("os.free_low = {} is above os.free_high = {}; swap them", kernel.free_low, kernel.free_high));
  }
  if (kernel.free_low > 0 && kernel.free_high >= memory.user_frames()) {
    throw InputError(fmt::format("os.free_high = {} would keep all {} usable frames free; lower it", kernel.free_high,
                                 memory.user_frames()));
  }
}

}  // namespace

void check_machine(const Scenario& scenario) {
  const HardwareConfig& hardware = scenario.hardware;
  check_tlb(hardware.tlb.data, "tlb.");
  check_tlb(hardware.tlb.code, "tlb.code_");
  check_tlb(hardware.tlb.second, "tlb.second_");
  check_split(hardware);
  check_addresses(hardware);
  check_huge_pages(scenario);
  check_disk(hardware.disk, hardware.memory.page_size);
  if (hardware.file_disk) check_disk(*hardware.file_disk, hardware.memory.page_size);
  check_frames(hardware.memory, scenario.kernel);
}

}  // namespace pagelab
