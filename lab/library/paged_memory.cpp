#include <pagelab/paged_memory.h>

#include <nlohmann/json.hpp>

#include "hw/sim_time.h"
#include "lab/library/job_thread.h"
#include "lab/library/page_bytes.h"
#include "lab/library/transaction.h"
#include "lab/machine/machine.h"
#include "lab/scenario/effects.h"

namespace pagelab {
namespace {

Scenario scenario_for_a_host(const Settings& settings) {
  Scenario scenario = resolve(settings);
  const auto is_for_a_process = [](const Setting& setting) { return setting.key.starts_with("process."); };
  if (!scenario.processes.empty() || std::ranges::any_of(settings.overrides, is_for_a_process)) {
    throw InputError("PagedMemory's one process is its initiator; give it a scenario with no process");
  }
  if (scenario.hardware.cpu.cores > 1) throw InputError("PagedMemory is the MMU of one core; remove cpu.cores");
  if (scenario.run.duration || scenario.run.references || scenario.run.warmup) {
    throw InputError(
        "PagedMemory runs for as long as its host does; remove run.duration, run.references and run.warmup");
  }
  const std::vector<std::string> misplaced = misplaced_settings(Layers(settings), scenario);
  if (!misplaced.empty()) throw InputError(misplaced.front() + "; remove it");
  std::ranges::copy(scenario.warnings_without_events, std::back_inserter(scenario.warnings));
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
void for_each_piece(Address start, std::span<unsigned char> data, PageSize page_size, Visit visit) {
  for (unsigned done = 0; done < data.size();) {
    const Address address{number(start) + done};
    const Bytes offset = page_size.offset_of(address);
    const auto size =
        static_cast<unsigned>(std::min<std::uint64_t>(data.size() - done, number(page_size.bytes()) - number(offset)));
    visit(Piece{page_size.page_of(address), offset, done, data.subspan(done, size)});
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
    bytes_.connect(machine_.board.memory, machine_.kernel.tables().frames, process().space);
  }

  void transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) {
    payload.set_dmi_allowed(false);
    const tlm::tlm_response_status status = status_for(payload);
    if (status == tlm::TLM_OK_RESPONSE && (payload.is_read() || payload.is_write())) {
      const auto transaction = std::make_shared<Transaction>(payload, to_duration(sc_core::sc_time_stamp() + delay));
      jobs_.perform([this, transaction] { serve(*transaction); });
      if (payload.is_read()) std::ranges::copy(transaction->data, payload.get_data_ptr());
      delay = time_until(transaction->end);
    }
    payload.set_response_status(status);
  }

  unsigned debug(const tlm::tlm_generic_payload& payload) {
    if (payload.get_data_ptr() == nullptr || !(payload.is_read() || payload.is_write())) return 0;
    const unsigned length = valid_length(payload);
    for_each_piece(Address{payload.get_address()}, {payload.get_data_ptr(), length}, page_size(),
                   [&](const Piece& piece) {
                     payload.is_read() ? bytes_.peek(piece.page, piece.offset, piece.data)
                                       : bytes_.poke(piece.page, piece.offset, piece.data);
                   });
    return length;
  }

  Result result() {
    const Json system = system_json(start_, machine_.snapshot(disk_busy_), scenario_);
    return Result(
        Json{{"format", 1}, {"scenario", to_json(scenario_)}, {"notes", scenario_.warnings}, {"system", system}}.dump(
            2));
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

  /// The machine has one clock, which never goes back. A transaction that is behind it starts at the clock's time.
  void serve(Transaction& transaction) {
    Board::Core& core = machine_.board.cores.front();
    core.cpu.pause_until(std::max(transaction.arrival, to_duration(sc_core::sc_time_stamp())));
    for_each_piece(transaction.address, transaction.data, page_size(),
                   [&](const Piece& piece) { refer(transaction, piece); });
    disk_busy_ = machine_.disk_busy();
    transaction.end = core.cpu.time().now();
  }

  /// Has the CPU make one reference, with the piece's data.
  void refer(const Transaction& transaction, const Piece& piece) {
    enables_.clear();
    for (unsigned i = 0; !transaction.enables.empty() && i < piece.data.size(); ++i) {
      enables_.push_back(transaction.enables[(piece.skipped + i) % transaction.enables.size()]);
    }
    Cpu& cpu = machine_.board.cores.front().cpu;
    cpu.payload().set_address(number(page_size().start_of(piece.page)) + number(piece.offset));
    cpu.payload().set_data_ptr(piece.data.data());
    cpu.payload().set_data_length(static_cast<unsigned>(piece.data.size()));
    cpu.payload().set_byte_enable_ptr(enables_.empty() ? nullptr : enables_.data());
    cpu.payload().set_byte_enable_length(static_cast<unsigned>(enables_.size()));
    reference_ = {.page = piece.page, .access = transaction.access, .starts_instruction = piece.skipped == 0};
    process().threads.front().context.pending = {.references = {&reference_, 1}};
    cpu.run({.references = cpu.references() + 1});
  }

  Scenario scenario_;
  PageBytes bytes_;
  Machine machine_;
  Snapshot start_;
  Snapshot::DiskTimes disk_busy_;
  JobThread jobs_{"jobs"};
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
