#pragma once

#include <tlm_utils/simple_initiator_socket.h>
#include <tlm_utils/simple_target_socket.h>

#include <tlm>

#include "hw/mmu/translator.h"

namespace pagelab {

/// What a transaction from the CPU carries beyond its offset and data, and what the MMU answers.
struct ReferenceExtension : tlm::tlm_extension<ReferenceExtension> {
  Reference reference;
  Translation translation;

  tlm_extension_base* clone() const override { return new ReferenceExtension(*this); }
  void copy_from(const tlm_extension_base& other) override { *this = static_cast<const ReferenceExtension&>(other); }
};

/// Translates the CPU's transactions and passes them on to memory. A trap is an address error.
class Mmu : public sc_core::sc_module {
 public:
  tlm_utils::simple_target_socket<Mmu> from_cpu{"from_cpu"};
  tlm_utils::simple_initiator_socket<Mmu> to_memory{"to_memory"};

  Mmu(const sc_core::sc_module_name& name, const HardwareConfig& config, std::uint64_t seed);

  /// The direct interface, in the spirit of DMI: the CPU translates for itself, and adds memory_latency().
  Translator& translator() { return translator_; }
  Duration memory_latency() const { return memory_latency_; }

 private:
  void b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay);

  Translator translator_;
  PageSize page_size_;
  Duration memory_latency_;
};

}  // namespace pagelab
