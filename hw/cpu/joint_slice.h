#pragma once

#include "hw/cpu/cpu.h"
#include "hw/cpu/turns.h"

namespace pagelab {

/// The fast path for several cores. For as long as no core needs the kernel, a step is nothing but one attempt. This
/// makes such steps in their usual order, and tells the kernel of them all at once.
class JointSlice {
 public:
  static constexpr std::size_t kLongest = 4096;

  struct End {
    Cpu* last = nullptr;              ///< it made the last attempt, and has yet to end its step; null if none did
    const Reference* trap = nullptr;  ///< if that attempt trapped
    std::uint64_t references = 0;
  };

  JointSlice(const std::vector<Cpu*>& cpus, Turns& turns) : cpus_(cpus), turns_(turns) {}

  /// Makes at most `attempts`. The breakpoint's references count from here.
  End run(Supervisor& kernel, std::size_t attempts, Breakpoint breakpoint);

 private:
  /// One core's part in the slice.
  struct Lane {
    Duration deadline{};  ///< zero until it has joined
    const Reference* next = nullptr;
    const Reference* end = nullptr;
    Translator* translator = nullptr;  ///< null for a condensed trace, whose references all take the long way
    Duration hit_time{};
    Duration instruction_time{};
    std::uint64_t uncharged_instructions = 0;

    const Reference* first_uncharged = nullptr;  ///< from there up to `next`, all were hits
    Context* context = nullptr;
    std::uint64_t references = 0;  ///< those that are charged
    std::uint64_t most = 0;
  };

  bool join(Supervisor& kernel, CoreId core, Duration limit);
  std::size_t execute_hits(std::span<Frame> frames);
  bool attempt(CoreId core, std::size_t position, End& end);
  void charge(CoreId core);
  void retire(Supervisor& kernel, std::size_t done);

  const std::vector<Cpu*>& cpus_;
  Turns& turns_;
  std::array<Lane, CpuConfig::kMostCores> lanes_;
  CoreId last_{};  ///< it made the latest attempt
  std::vector<CoreId> joined_;
  std::vector<CoreProgress> progress_;
  std::array<Frame, kLongest> frames_{};
};

}  // namespace pagelab
