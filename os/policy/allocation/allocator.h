#pragma once

#include <string_view>

#include "os/process/process.h"

namespace pagelab {

/// What an allocator may do to processes' memory.
class Quotas {
 public:
  virtual ~Quotas() = default;

  /// The frames to divide: all but the kernel's and those set aside for locked pages.
  virtual std::uint64_t frames() const = 0;

  virtual std::uint64_t held(const Process& process) const = 0;

  /// A process above a lowered quota keeps its pages until others need the frames, or until trim().
  virtual void set_quota(Process& process, std::uint64_t quota) = 0;
  virtual void trim(Process& process) = 0;
  virtual void release(Process& process, std::span<const Page> pages) = 0;
};

/// Decides how many frames each process may hold. This base class is `global`: it sets no quotas.
class Allocator {
 public:
  virtual ~Allocator() = default;

  virtual bool is_global() const { return true; }

  /// Whether it reads Program::footprint.
  virtual bool needs_footprints() const { return false; }

  /// The window, if it needs each process's working set measured.
  virtual std::optional<Window> window() const { return std::nullopt; }

  /// Processes have come or gone.
  virtual void divide(std::span<Process* const> /*resident*/) {}

  virtual void on_fault(Process& /*process*/) {}

  /// A page is about to be brought in for the process.
  virtual void before_load(Process& /*process*/, Page /*page*/) {}

  /// A tick fell, and the process has run since the one before.
  virtual void on_tick(Process& /*process*/) {}
  virtual bool needs_ticks() const { return false; }

  /// These pages have left the process's working set.
  virtual void on_expire(Process& /*process*/, std::span<const Page> /*pages*/) {}
};

struct AllocatorSetup {
  Quotas& quotas;  ///< not to be used before the first divide()
  Options& options;
  const HardwareConfig& hardware;
};

struct AllocatorKind {
  std::string_view name;
  std::string_view summary;
  std::unique_ptr<Allocator> (*make)(const AllocatorSetup&);
};

std::span<const AllocatorKind> allocator_kinds();

/// Throws InputError for an unknown name or option.
std::unique_ptr<Allocator> make_allocator(std::string_view spec, Quotas& quotas, const HardwareConfig& hardware);

/// Divides `frames` in proportion to `weights`, at least one each, by largest remainder. Every frame is handed out.
std::vector<std::uint64_t> apportion(std::uint64_t frames, std::span<const std::uint64_t> weights);

}  // namespace pagelab
