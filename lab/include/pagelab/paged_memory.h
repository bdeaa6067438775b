// A demand-paged memory for any TLM-2.0 initiator.
#pragma once

#include <pagelab/simulation.h>
#include <tlm_utils/simple_target_socket.h>

#include <memory>
#include <tlm>

namespace pagelab {

/// The part of PagedMemory that does not depend on the width of its socket. Use PagedMemory.
class PagedMemoryCore : public sc_core::sc_module {
 public:
  ~PagedMemoryCore() override;

  /// The `scenario`, and the `system` figures up to the end of the last transaction. Time between transactions is idle.
  Result result() const;

 protected:
  PagedMemoryCore(const sc_core::sc_module_name& name, const Simulation& machine);

  void b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay);
  unsigned transport_dbg(tlm::tlm_generic_payload& payload);

 private:
  class Parts;
  std::unique_ptr<Parts> parts_;
};

/// Translates, faults, delays and serves each transaction, with real bytes that live in frames and swap.
///
/// Addresses are virtual, below 2^cpu.address_bits, and read as zero until they are written. An access may cross pages
/// and have byte enables; streaming is refused with a burst error, and DMI is always refused. Debug transport takes no
/// time and changes nothing but the bytes that it writes. b_transport() may wait.
template <unsigned kBusWidth = 32>
class PagedMemory : public PagedMemoryCore {
 public:
  tlm_utils::simple_target_socket<PagedMemoryCore, kBusWidth> socket{"socket"};

  /// `machine` has no processes: the initiator is the one process. Throws InputError if it cannot work.
  explicit PagedMemory(const sc_core::sc_module_name& name, const Simulation& machine = {})
      : PagedMemoryCore(name, machine) {
    socket.register_b_transport(this, &PagedMemory::b_transport);
    socket.register_transport_dbg(this, &PagedMemory::transport_dbg);
  }
};

}  // namespace pagelab
