#include "lab/machine/machine.h"

#include <spdlog/spdlog.h>

namespace pagelab {
namespace {

class Driver : public sc_core::sc_module {
 public:
  std::exception_ptr failure;

  SC_HAS_PROCESS(Driver);
  Driver(const sc_core::sc_module_name& name, const std::function<void()>& work) : sc_module(name), work_(work) {
    SC_THREAD(drive);
    set_stack_size(kStackBytes);
  }

 private:
  static constexpr std::size_t kStackBytes = 8U << 20;  // users' policies and the trace readers run on it

  void drive() {
    try {
      work_();
    } catch (const std::exception&) {
      failure = std::current_exception();
    }
    sc_core::sc_pause();
  }

  const std::function<void()>& work_;
};

/// SystemC has nothing to warn of in a sound model, so a warning ends the run.
void route_report(const sc_core::sc_report& report, const sc_core::sc_actions& /*actions*/) {
  if (report.get_severity() == sc_core::SC_INFO) return spdlog::debug("SystemC: {}", report.get_msg());
  throw RunError(fmt::format("SystemC: {}: {}", report.get_msg_type(), report.get_msg()));
}

Coupling coupling_for(const Scenario& scenario, const Machine::Attachments& attachments) {
  if (scenario.run.lockstep) return Coupling::lockstep;
  return attachments.contents != nullptr ? Coupling::transactions : Coupling::direct;
}

}  // namespace

Machine::Machine(const sc_core::sc_module_name& name, const Scenario& scenario, std::vector<Program> programs,
                 const Attachments& attachments)
    : sc_module(name),
      board("board", scenario.hardware, scenario.seed, coupling_for(scenario, attachments)),
      kernel({scenario.hardware, scenario.kernel, scenario.seed, board.ports(), attachments.contents,
              attachments.observers},
             std::move(programs), attachments.check) {
  board.processor.install(kernel);
  if (scenario.run.slice) board.processor.limit_slices(*scenario.run.slice);
  std::size_t terms = board.cores.size();
  for (const Process& process : kernel.processes()) terms = std::max(terms, process.threads.size());
  for (Board::Core& core : board.cores) core.cpu.time().allow_sums_of(terms);
}

Snapshot::DiskTimes Machine::disk_busy() { return {board.disk.busy_time(now()), board.file_disk.busy_time(now())}; }

Snapshot Machine::snapshot(Snapshot::DiskTimes disk_busy) {
  const KernelTables tables = kernel.tables();
  Snapshot snapshot{.now = now(),
                    .lock_wait = kernel.platform().lock_wait,
                    .disk_busy = disk_busy,
                    .pressure = kernel.pressure_until(now()),
                    .references = board.processor.references(),
                    .free_frames = tables.frames.free(),
                    .peak_frames = tables.frames.peak(),
                    .overhead_frames = kernel.overhead().peak(),
                    .excess_frames = kernel.overhead().excess(),
                    .shared_table_bytes = tables.mapper.shared_table_bytes()};
  for (Board::Core& core : board.cores) {
    const CpuTime& time = core.cpu.time();
    snapshot.cores.push_back({time.user(), time.kernel(), time.idle(), core.cpu.references()});
  }
  for (const Process& process : tables.processes) {
    const AddressSpace& space = process.space;
    const auto quota =
        tables.pools.is_global() ? std::nullopt : std::optional(process.pool->quota() + space.locked_pages);
    const auto with_locked = [&](std::uint64_t frames) {
      return frames == 0 ? 0 : frames + process.program.locked_pages;
    };
    snapshot.processes.push_back({process.accounts_at(now()), process.state(), process.threads.size(),
                                  space.mapped_pages, quota, space.table.bytes(),
                                  with_locked(process.pool->least_quota()), with_locked(process.pool->most_quota())});
  }
  return snapshot;
}

void route_systemc_reports() { sc_core::sc_report_handler::set_handler(route_report); }

void simulate_in_thread(const std::function<void()>& work) {
  Driver driver("driver", work);
  sc_core::sc_start();
  if (driver.failure) std::rethrow_exception(driver.failure);
}

}  // namespace pagelab
