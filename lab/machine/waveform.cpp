#include <fmt/format.h>

#include <deque>
#include <fstream>
#include <map>

#include "hw/sim_time.h"
#include "lab/machine/recorders.h"
#include "os/process/process.h"

namespace pagelab {
namespace {

/// SystemC reports no failed write, so a file that lacks this at its end was cut short.
constexpr std::string_view kLastComment = "end of the pagelab waveform";

/// The kernel runs ahead of SystemC's time, so its changes wait here until that time comes.
class Waveform : public sc_core::sc_module, public Observer {
 public:
  SC_HAS_PROCESS(Waveform);
  Waveform(const sc_core::sc_module_name& name, TextSink sink, const std::string& scratch, const Tracks& tracks,
           TimeWindow window)
      : sc_module(name),
        sink_(std::move(sink)),
        scratch_(scratch),
        window_(window),
        cores_(tracks.cores),
        states_(tracks.threads.size()),
        file_(sc_core::sc_create_vcd_trace_file(scratch.substr(0, scratch.rfind('.')).c_str())) {
    file_->set_time_unit(1, sc_core::SC_PS);
    if (cores_.size() == 1) sc_core::sc_trace(file_, cores_.front().running, "cpu.process", 16);
    for (std::size_t i = 0; cores_.size() > 1 && i < cores_.size(); ++i) {
      sc_core::sc_trace(file_, cores_[i].running, fmt::format("core{}.process", i), 16);
      sc_core::sc_trace(file_, cores_[i].shootdowns, fmt::format("core{}.shootdowns", i), 64);
    }
    sc_core::sc_trace(file_, faults_, "cpu.faults", 64);
    sc_core::sc_trace(file_, fault_page_, "cpu.fault_page", 64);
    sc_core::sc_trace(file_, requests_, "disk.requests", 32);
    for (std::size_t i = 0; i < tracks.threads.size(); ++i) {
      std::string plain = tracks.threads[i];
      std::ranges::replace_if(
          plain, [](unsigned char c) { return c > 127 || std::isalnum(c) == 0; }, '_');
      sc_core::sc_trace(file_, states_[i], fmt::format("state.p{}_{}", i + 1, plain), 4);
    }
    SC_METHOD(apply_changes);
    sensitive << due_;
    dont_initialize();
  }

  void on_state(Duration now, const Thread& thread) override {
    change(now, states_[number(thread.id)], static_cast<std::uint64_t>(thread.state));
    if (!thread.core) return;
    Core& core = cores_[number(*thread.core)];
    const std::uint64_t ordinal = number(thread.id) + 1;
    if (thread.state == State::running || ordinal == core.on_it)
      change(now, core.running, core.on_it = thread.state == State::running ? ordinal : 0);
  }

  void on_shootdown(Duration now, CoreId /*from*/, CoreId to) override {
    Core& core = cores_[number(to)];
    change(now, core.shootdowns, ++core.shootdowns_so_far);
  }

  void on_page(Duration now, const PageEvent& event) override {
    if (event.step != Step::trap) return;
    change(now, faults_, ++faults_so_far_);
    change(now, fault_page_, number(event.page));
  }

  void on_submit(Duration now, const DiskRequest& /*request*/) override { change(now, requests_, ++outstanding_); }
  void on_finish(Duration now, const DiskRequest& /*request*/) override { change(now, requests_, --outstanding_); }

  void on_end(Duration now) override {
    if (window_.start > now) changes_.clear();
    wait(time_until(now + Duration(1)));  // SystemC writes a moment's values when time moves on
    file_->write_comment(std::string(kLastComment));
    sc_core::sc_close_vcd_trace_file(file_);
    hand_over(std::min(now, window_.end));
  }

 private:
  /// Two signals, and the values that they are to have once all changes are applied.
  struct Core {
    sc_dt::uint64 running = 0;
    sc_dt::uint64 shootdowns = 0;
    std::uint64_t on_it = 0;
    std::uint64_t shootdowns_so_far = 0;
  };

  struct Change {
    Duration at;
    sc_dt::uint64* signal;
    std::uint64_t value;
  };

  void change(Duration now, sc_dt::uint64& signal, std::uint64_t value) {
    if (now > window_.end) return;
    if (now < window_.start) {  // only a signal's last value before the window matters
      const auto [earlier, is_first] = before_window_.try_emplace(&signal, changes_.size());
      if (!is_first) return void(changes_[earlier->second].value = value);
    }
    changes_.push_back({std::max(now, window_.start), &signal, value});
    due_.notify(time_until(changes_.front().at));
  }

  void apply_changes() {
    const Duration now = to_duration(sc_core::sc_time_stamp());
    for (; !changes_.empty() && changes_.front().at <= now; changes_.pop_front())
      *changes_.front().signal = changes_.front().value;
    if (!changes_.empty()) due_.notify(time_until(changes_.front().at));
  }

  /// Leaves out the date, so that one run always gives the same bytes, and ends the file at `end`.
  void hand_over(Duration end) const {
    std::ifstream file(scratch_);
    std::string line;
    while (std::getline(file, line) && line != "$end") {
    }
    std::string last_time;
    while (std::getline(file, line)) {
      if (line == kLastComment) {
        const std::string closing = fmt::format("#{}", end.count());
        return sink_(fmt::format("{}\n$end\n{}\n", line, closing == last_time ? "" : closing));
      }
      if (line.starts_with('#')) last_time = line;
      sink_(line + "\n");
    }
    throw RunError(fmt::format("cannot write the waveform to {}; is that disk full?", scratch_));
  }

  TextSink sink_;
  std::string scratch_;
  TimeWindow window_;
  std::vector<Core> cores_;
  sc_dt::uint64 faults_ = 0;
  sc_dt::uint64 fault_page_ = 0;
  sc_dt::uint64 requests_ = 0;
  std::vector<sc_dt::uint64> states_;
  sc_core::sc_trace_file* file_;
  std::uint64_t faults_so_far_ = 0;
  std::uint64_t outstanding_ = 0;
  std::deque<Change> changes_;
  std::map<sc_dt::uint64*, std::size_t> before_window_;
  sc_core::sc_event due_;
};

}  // namespace

std::unique_ptr<Observer> make_waveform(const TextSink& sink, const std::string& scratch, const Tracks& tracks,
                                        TimeWindow window) {
  return std::make_unique<Waveform>("waveform", sink, scratch, tracks, window);
}

}  // namespace pagelab
