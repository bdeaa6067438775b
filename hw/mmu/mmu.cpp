#include "hw/mmu/mmu.h"

#include "hw/sim_time.h"

namespace pagelab {

Mmu::Mmu(const sc_core::sc_module_name& name, const HardwareConfig& config, std::uint64_t seed)
    : sc_module(name),
      translator_(config, seed),
      page_size_(config.memory.page_size),
      memory_latency_(config.memory.latency) {
  from_cpu.register_b_transport(this, &Mmu::b_transport);
}

void Mmu::b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) {
  auto& extension = *payload.get_extension<ReferenceExtension>();
  const Translation& translation = extension.translation = translator_.translate(extension.reference);
  delay += to_sc_time(translation.tlb + translation.walk);
  if (translation.outcome != Outcome::done) return payload.set_response_status(tlm::TLM_ADDRESS_ERROR_RESPONSE);

  const Address address{payload.get_address()};
  const std::uint64_t frame_start = std::uint64_t{number(translation.frame)} << page_size_.offset_bits();
  payload.set_address(frame_start + number(page_size_.offset_of(address)));
  to_memory->b_transport(payload, delay);
  payload.set_address(number(address));
}

}  // namespace pagelab
