#include "hw/memory.h"

#include "hw/sim_time.h"

namespace pagelab {

Memory::Memory(const sc_core::sc_module_name& name, const MemoryConfig& config) : sc_module(name), config_(config) {
  socket.register_b_transport(this, &Memory::b_transport);
}

std::span<unsigned char> Memory::bytes(Frame frame) {
  if (number(frame) >= frames_.size()) frames_.resize(number(frame) + 1);
  frames_[number(frame)].resize(number(config_.page_size.bytes()));
  return frames_[number(frame)];
}

void Memory::b_transport(int /*core*/, tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) {
  const std::uint64_t frame = payload.get_address() >> config_.page_size.offset_bits();
  const std::uint64_t offset = number(config_.page_size.offset_of(Address{payload.get_address()}));
  if (offset + payload.get_data_length() > number(config_.page_size.bytes())) {
    return payload.set_response_status(tlm::TLM_ADDRESS_ERROR_RESPONSE);
  }
  delay += to_sc_time(config_.latency);
  payload.set_response_status(tlm::TLM_OK_RESPONSE);
  if (payload.get_data_length() == 0) return;

  unsigned char* stored = &bytes(Frame{static_cast<std::uint32_t>(frame)})[offset];
  const unsigned char* from = payload.is_write() ? payload.get_data_ptr() : stored;
  unsigned char* to = payload.is_write() ? stored : payload.get_data_ptr();
  const unsigned char* enables = payload.get_byte_enable_ptr();
  for (unsigned i = 0; i < payload.get_data_length(); ++i) {
    if (enables == nullptr || enables[i % payload.get_byte_enable_length()] == TLM_BYTE_ENABLED) to[i] = from[i];
  }
}

}  // namespace pagelab
