#include <pagelab/paged_memory.h>

#include <mutex>
#include <nlohmann/json.hpp>

#include "hw/sim_time.h"
#include "lab/library/page_bytes.h"
#include "lab/machine/machine.h"
#include "lab/scenario/settings.h"

namespace pagelab {
namespace {

Scenario scenario_for_a_host(const Settings& settings) {
  Scenario scenario = resolve(settings);
  const auto is_for_a_process = [](const Setting& setting) { return setting.key.starts_with("process."); };
  if (!scenario.processes.empty() || std::ranges::any_of(settings.overrides, is_for_a_process)) {
    throw InputError("PagedMemory's one process is its initiator; give it a scenario with no process");
  }
  if (scenario.run.duration || scenario.run.references || scenario.run.warmup) {
    throw InputError(
        "PagedMemory runs for as long as its host does; remove run.duration, run.references and run.warmup");
  }
  if (!scenario.warnings.empty()) throw InputError(scenario.warnings.front() + "; remove it");
  return scenario;
}

/// The part of a transaction that lies in one page.
struct Piece {
  Page page;
  Bytes offset;
  unsigned skipped;  ///< bytes of the transaction before it
  std::span<unsigned char> data;
};

template <class Visit>
void for_each_piece(const tlm::tlm_generic_payload& payload, unsigned length, PageSize page_size, Visit visit) {
  for (unsigned done = 0; done < length;) {
    const Address address{payload.get_address() + done};
    const Bytes offset = page_size.offset_of(address);
    const auto size =
        static_cast<unsigned>(std::min<std::uint64_t>(length - done, number(page_size.bytes()) - number(offset)));
    visit(Piece{page_size.page_of(address), offset, done, {payload.get_data_ptr() + done, size}});
    done += size;
  }
}

}  // namespace

class PagedMemoryCore::Parts {
 public:
  explicit Parts(const Settings& settings)
      : scenario_(scenario_for_a_host(settings)),
        bytes_(page_size()),
        machine_("machine", scenario_,
                 {{.name = "initiator", .endless = true, .frames = scenario_.hardware.memory.user_frames()}},
                 {.contents = &bytes_}),
        start_(machine_.snapshot({})) {
    bytes_.connect(machine_.board.memory, machine_.kernel.memory().frames, process().own);
  }

  void transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) {
    payload.set_dmi_allowed(false);
    const tlm::tlm_response_status status = status_for(payload);
    if (status == tlm::TLM_OK_RESPONSE && (payload.is_read() || payload.is_write())) {
      const Duration arrival = to_duration(sc_core::sc_time_stamp() + delay);
      const std::lock_guard turn(one_at_a_time_);
      Board& board = machine_.board;
      board.cpu.pause_until(std::max(arrival, to_duration(sc_core::sc_time_stamp())));
      board.clock.resume();
      for_each_piece(payload, payload.get_data_length(), page_size(),
                     [&](const Piece& piece) { serve(payload, piece); });
      disk_busy_ = machine_.disk_busy();
      board.clock.hold();
      delay = time_until(board.cpu.time().now());
    }
    payload.set_response_status(status);
  }

  unsigned debug(const tlm::tlm_generic_payload& payload) {
    if (payload.get_data_ptr() == nullptr || !(payload.is_read() || payload.is_write())) return 0;
    const unsigned length = valid_length(payload);
    for_each_piece(payload, length, page_size(), [&](const Piece& piece) {
      payload.is_read() ? bytes_.peek(piece.page, piece.offset, piece.data)
                        : bytes_.poke(piece.page, piece.offset, piece.data);
    });
    return length;
  }

  Result result() {
    const Json system = system_json(start_, machine_.snapshot(disk_busy_), scenario_);
    return Result(Json{{"format", 1}, {"scenario", to_json(scenario_)}, {"system", system}}.dump(2));
  }

 private:
  PageSize page_size() const { return scenario_.hardware.memory.page_size; }
  Process& process() { return machine_.kernel.processes().front(); }

  /// How many of the transaction's bytes lie inside the address space.
  unsigned valid_length(const tlm::tlm_generic_payload& payload) const {
    const std::uint64_t last = UINT64_MAX >> (64 - scenario_.hardware.cpu.address_bits);
    if (payload.get_address() > last) return 0;
    const std::uint64_t after = last - payload.get_address();
    return after < payload.get_data_length() ? static_cast<unsigned>(after + 1) : payload.get_data_length();
  }

  tlm::tlm_response_status status_for(const tlm::tlm_generic_payload& payload) const {
    const unsigned length = payload.get_data_length();
    if (valid_length(payload) < length) return tlm::TLM_ADDRESS_ERROR_RESPONSE;
    if (!payload.is_read() && !payload.is_write()) return tlm::TLM_OK_RESPONSE;
    if (length == 0 || payload.get_data_ptr() == nullptr) return tlm::TLM_GENERIC_ERROR_RESPONSE;
    // A width of 0 is not valid, but it is what an initiator that never streams often leaves there.
    if (payload.get_streaming_width() != 0 && payload.get_streaming_width() < length)
      return tlm::TLM_BURST_ERROR_RESPONSE;
    if (payload.get_byte_enable_ptr() != nullptr && payload.get_byte_enable_length() == 0)
      return tlm::TLM_BYTE_ENABLE_ERROR_RESPONSE;
    return tlm::TLM_OK_RESPONSE;
  }

  /// Has the CPU make one reference, with the piece's data.
  void serve(const tlm::tlm_generic_payload& payload, const Piece& piece) {
    enables_.clear();
    for (unsigned i = 0; payload.get_byte_enable_ptr() != nullptr && i < piece.data.size(); ++i) {
      enables_.push_back(payload.get_byte_enable_ptr()[(piece.skipped + i) % payload.get_byte_enable_length()]);
    }
    Cpu& cpu = machine_.board.cpu;
    cpu.payload().set_address(number(page_size().start_of(piece.page)) + number(piece.offset));
    cpu.payload().set_data_ptr(piece.data.data());
    cpu.payload().set_data_length(static_cast<unsigned>(piece.data.size()));
    cpu.payload().set_byte_enable_ptr(enables_.empty() ? nullptr : enables_.data());
    cpu.payload().set_byte_enable_length(static_cast<unsigned>(enables_.size()));
    reference_ = {.page = piece.page,
                  .access = payload.is_write() ? Access::store : Access::load,
                  .starts_instruction = piece.skipped == 0};
    process().context.pending = {&reference_, 1};
    cpu.run({.references = cpu.references() + 1});
  }

  Scenario scenario_;
  PageBytes bytes_;
  Machine machine_;
  Snapshot start_;
  Duration disk_busy_{};
  sc_core::sc_mutex one_at_a_time_;
  Reference reference_;
  std::vector<unsigned char> enables_;
};

PagedMemoryCore::PagedMemoryCore(const sc_core::sc_module_name& name, const Simulation& machine)
    : sc_module(name), parts_(std::make_unique<Parts>(*machine.settings_)) {}

PagedMemoryCore::~PagedMemoryCore() = default;

Result PagedMemoryCore::result() const { return parts_->result(); }

void PagedMemoryCore::b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) {
  parts_->transport(payload, delay);
}

unsigned PagedMemoryCore::transport_dbg(tlm::tlm_generic_payload& payload) { return parts_->debug(payload); }

}  // namespace pagelab
