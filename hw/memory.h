#pragma once

#include <tlm_utils/multi_passthrough_target_socket.h>

#include <span>
#include <tlm>
#include <vector>

#include "hw/config.h"

namespace pagelab {

/// Physical memory. A transaction stays within one frame. One with no data only takes time, so that a frame needs host
/// memory only once it has held real bytes.
class Memory : public sc_core::sc_module {
 public:
  tlm_utils::multi_passthrough_target_socket<Memory> socket{"socket"};

  Memory(const sc_core::sc_module_name& name, const MemoryConfig& config);

  /// The frame's bytes, zero at first, for transfers that bypass the CPU.
  std::span<unsigned char> bytes(Frame frame);

 private:
  void b_transport(int core, tlm::tlm_generic_payload& payload, sc_core::sc_time& delay);

  MemoryConfig config_;
  std::vector<std::vector<unsigned char>> frames_;
};

}  // namespace pagelab
