#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "lab/machine/recorders.h"
#include "os/process/process.h"

namespace pagelab {
namespace {

constexpr int kProcessGroup = 1;
constexpr int kDiskGroup = 2;
constexpr int kCoreGroup = 1'000'000;  // its tracks follow it, above all others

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
  Timeline(TextSink sink, const Tracks& tracks, TimeWindow window)
      : sink_(std::move(sink)), window_(window), tracks_(tracks), states_(tracks.threads.size()) {
    sink_(R"({"format":1,"displayTimeUnit":"ns","traceEvents":[)"
          "\n");
    sink_(naming("process_name", kProcessGroup, 0, "Processes"));
    write(naming("process_name", kDiskGroup, 0, "Paging disk"));
    for (std::size_t i = 0; i < tracks.threads.size(); ++i)
      write(naming("thread_name", kProcessGroup, track_of(i), tracks.threads[i]));
    if (tracks.cores == 1) return;
    write(naming("process_name", kCoreGroup, 0, "Cores"));
    for (std::size_t i = 0; i < tracks.cores; ++i)
      write(naming("thread_name", kCoreGroup, track_of(static_cast<CoreId>(i)), fmt::format("core {}", i)));
  }

  void on_state(Duration now, const Thread& thread) override {
    close_state(number(thread.id), now);
    states_[number(thread.id)] = {thread.state, now, thread.core.value_or(CoreId::first)};
  }

  void on_shootdown(Duration now, CoreId from, CoreId to) override {
    if (!window_.holds(now)) return;
    write(fmt::format(
        R"({{"name":"shootdown","cat":"shootdown","ph":"i","s":"t","pid":{},"tid":{},"ts":{},"args":{{"from_core":{}}}}})",
        kCoreGroup, track_of(to), microseconds(now), number(from)));
  }

  void on_page(Duration now, const PageEvent& event) override {
    if (event.step != Step::trap || !window_.holds(now)) return;
    write(fmt::format(
        R"({{"name":"fault","cat":"fault","ph":"i","s":"t","pid":{},"tid":{},"ts":{},"args":{{"page":"{:#x}"}}}})",
        kProcessGroup, track_of(number(event.thread->id)), microseconds(now), number(event.page)));
  }

  void on_call(Duration now, const Thread& thread, const Event& call) override {
    constexpr std::array kNames{"map", "unmap", "remap", "discard", "read", "write", "fork", "exec", "exit", "wait"};
    if (!window_.holds(now)) return;
    const Json arguments = call.file.empty() ? Json::object() : Json{{"file", call.file}};
    write(fmt::format(R"({{"name":"{}","cat":"call","ph":"i","s":"t","pid":{},"tid":{},"ts":{},"args":{}}})",
                      kNames.at(static_cast<std::size_t>(call.kind)), kProcessGroup, track_of(number(thread.id)),
                      microseconds(now), json_text(arguments)));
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
    CoreId core{};
  };

  static std::size_t track_of(std::size_t index) { return index + kDiskGroup + 1; }
  static std::size_t track_of(CoreId core) { return number(core) + kCoreGroup + 1; }

  static std::string naming(const char* what, int group, std::size_t track, const std::string& name) {
    const Json event{{"name", what}, {"ph", "M"}, {"pid", group}, {"tid", track}, {"args", {{"name", name}}}};
    return json_text(event);
  }

  void write(const std::string& event) { sink_(",\n" + event); }

  void write_span(const std::string& name, int group, std::size_t track, Duration from, Duration to,
                  const std::string& arguments) {
    from = in_whole_nanoseconds(std::max(from, window_.start));
    to = in_whole_nanoseconds(std::min(to, window_.end));
    if (from >= to) return;
    write(fmt::format(R"({{"name":{},"ph":"X","pid":{},"tid":{},"ts":{},"dur":{},"args":{{{}}}}})", json_text(name),
                      group, track, microseconds(from), microseconds(to - from), arguments));
  }

  void close_state(std::size_t thread, Duration now) {
    const auto [state, since, core] = states_[thread];
    if (state == State::unborn || state == State::exited || state == State::killed) return;
    write_span(name_of(state), kProcessGroup, track_of(thread), since, now, "");
    if (state == State::running && tracks_.cores > 1)
      write_span(tracks_.threads[thread], kCoreGroup, track_of(core), since, now, "");
  }

  void count_queue(Duration now, std::uint64_t requests) {
    if (!window_.holds(now)) return;
    write(fmt::format(R"({{"name":"disk queue","ph":"C","pid":{},"ts":{},"args":{{"requests":{}}}}})", kDiskGroup,
                      microseconds(now), requests));
  }

  TextSink sink_;
  TimeWindow window_;
  Tracks tracks_;
  std::vector<Spell> states_;
  std::vector<Duration> lanes_;
  std::uint64_t outstanding_ = 0;
};

}  // namespace

std::unique_ptr<Observer> make_timeline(const TextSink& sink, const Tracks& tracks, TimeWindow window) {
  return std::make_unique<Timeline>(sink, tracks, window);
}

}  // namespace pagelab
