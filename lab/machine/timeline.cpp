#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "lab/machine/recorders.h"
#include "os/process/process.h"

namespace pagelab {
namespace {

constexpr int kProcessGroup = 1;
constexpr int kDiskGroup = 2;

/// Perfetto rounds a slice's start and its length to nanoseconds separately, which can make neighbours overlap. So both
/// ends are rounded here, and the length is their difference.
Duration in_whole_nanoseconds(Duration time) { return std::chrono::round<std::chrono::nanoseconds>(time); }

/// The format's unit is the microsecond.
std::string microseconds(Duration time) {
  const std::int64_t count = std::chrono::round<std::chrono::nanoseconds>(time).count();
  return fmt::format("{}.{:03}", count / 1000, count % 1000);
}

class Timeline : public Observer {
 public:
  Timeline(TextSink sink, const std::vector<std::string>& names, TimeWindow window)
      : sink_(std::move(sink)), window_(window), states_(names.size()) {
    sink_(R"({"format":1,"displayTimeUnit":"ns","traceEvents":[)"
          "\n");
    sink_(naming("process_name", kProcessGroup, 0, "Processes"));
    write(naming("process_name", kDiskGroup, 0, "Paging disk"));
    for (std::size_t i = 0; i < names.size(); ++i) write(naming("thread_name", kProcessGroup, track_of(i), names[i]));
  }

  void on_state(Duration now, const Process& process) override {
    close_state(number(process.id), now);
    states_[number(process.id)] = {process.thread.state, now};
  }

  void on_page(Duration now, const PageEvent& event) override {
    if (event.step != Step::trap || !window_.holds(now)) return;
    write(fmt::format(
        R"({{"name":"fault","cat":"fault","ph":"i","s":"t","pid":{},"tid":{},"ts":{},"args":{{"page":"{:#x}"}}}})",
        kProcessGroup, track_of(number(event.process.id)), microseconds(now), number(event.page)));
  }

  void on_call(Duration now, const Process& process, const Event& call) override {
    constexpr std::array kNames{"map", "unmap", "remap", "discard", "read", "write", "fork", "exec", "exit", "wait"};
    if (!window_.holds(now)) return;
    const Json arguments = call.file.empty() ? Json::object() : Json{{"file", call.file}};
    write(fmt::format(R"({{"name":"{}","cat":"call","ph":"i","s":"t","pid":{},"tid":{},"ts":{},"args":{}}})",
                      kNames.at(static_cast<std::size_t>(call.kind)), kProcessGroup, track_of(number(process.id)),
                      microseconds(now), arguments.dump(-1, ' ', false, Json::error_handler_t::replace)));
  }

  void on_submit(Duration now, const DiskRequest& /*request*/) override { count_queue(now, ++outstanding_); }

  void on_finish(Duration now, const DiskRequest& request) override {
    count_queue(now, --outstanding_);
    // Requests on one track must not overlap, so a device with channels gets several.
    const auto lane = static_cast<std::size_t>(
        std::ranges::find_if(lanes_, [&](Duration free_from) { return free_from <= request.started; }) -
        lanes_.begin());
    if (lane == lanes_.size()) {
      lanes_.emplace_back();
      write(naming("thread_name", kDiskGroup, track_of(states_.size() + lane), fmt::format("channel {}", lane + 1)));
    }
    lanes_[lane] = request.finished;
    const bool reads = request.direction == Direction::read;
    const char* name =
        request.first < kFirstFileSlot ? (reads ? "read" : "write") : (reads ? "read file" : "write file");
    write_span(name, kDiskGroup, track_of(states_.size() + lane), request.started, request.finished,
               fmt::format(R"("slot":{},"slots":{},"queued_us":{})", number(request.first), request.slots,
                           microseconds(request.started - request.submitted)));
  }

  void on_end(Duration now) override {
    for (std::size_t i = 0; i < states_.size(); ++i) close_state(i, now);
    sink_("\n]}\n");
  }

 private:
  struct Spell {
    State state = State::unborn;
    Duration since{};
  };

  static std::size_t track_of(std::size_t index) { return index + kDiskGroup + 1; }

  static std::string naming(const char* what, int group, std::size_t track, const std::string& name) {
    const Json event{{"name", what}, {"ph", "M"}, {"pid", group}, {"tid", track}, {"args", {{"name", name}}}};
    return event.dump(-1, ' ', false, Json::error_handler_t::replace);
  }

  void write(const std::string& event) { sink_(",\n" + event); }

  void write_span(const char* name, int group, std::size_t track, Duration from, Duration to,
                  const std::string& arguments) {
    from = in_whole_nanoseconds(std::max(from, window_.start));
    to = in_whole_nanoseconds(std::min(to, window_.end));
    if (from >= to) return;
    write(fmt::format(R"({{"name":"{}","ph":"X","pid":{},"tid":{},"ts":{},"dur":{},"args":{{{}}}}})", name, group,
                      track, microseconds(from), microseconds(to - from), arguments));
  }

  void close_state(std::size_t process, Duration now) {
    const auto [state, since] = states_[process];
    if (state == State::unborn || state == State::exited || state == State::killed) return;
    write_span(name_of(state), kProcessGroup, track_of(process), since, now, "");
  }

  void count_queue(Duration now, std::uint64_t requests) {
    if (!window_.holds(now)) return;
    write(fmt::format(R"({{"name":"disk queue","ph":"C","pid":{},"ts":{},"args":{{"requests":{}}}}})", kDiskGroup,
                      microseconds(now), requests));
  }

  TextSink sink_;
  TimeWindow window_;
  std::vector<Spell> states_;
  std::vector<Duration> lanes_;
  std::uint64_t outstanding_ = 0;
};

}  // namespace

std::unique_ptr<Observer> make_timeline(const TextSink& sink, const std::vector<std::string>& names,
                                        TimeWindow window) {
  return std::make_unique<Timeline>(sink, names, window);
}

}  // namespace pagelab
