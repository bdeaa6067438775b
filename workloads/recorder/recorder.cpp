#include "workloads/recorder/recorder.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>
#include <csignal>
#include <cstring>
#include <filesystem>

#include "base/names.h"
#include "base/units.h"
#include "workloads/recorder/planned_records.h"
#include "workloads/recorder/tool_records.h"
#include "workloads/recorder/valgrind.h"
#include "workloads/traces/formats/lackey.h"
#include "workloads/traces/input/file.h"
#include "workloads/traces/pgt/writer.h"

namespace pagelab {
namespace {

constexpr int kChannelBytes = 1 << 20;
constexpr std::size_t kMostMessageBytes = 1 << 20;

/// A shell script may redirect low descriptors by number, as in `3>file`, which would replace the log's.
constexpr int kLeastLogDescriptor = 60;

int or_fail(int result) {
  if (result < 0) throw RunError(fmt::format("cannot start Valgrind: {}", std::strerror(errno)));
  return result;
}

class LackeyLog final : public ByteSource {
 public:
  LackeyLog(SupervisedProgram& program, const Descriptor& pipe) : program_(program), pipe_(pipe) {}

  /// Lackey writes line by line. Waking for each line would cost it more than the tracing does.
  std::size_t read(std::span<char> into) override {
    if (is_drained_) poll(nullptr, 0, 1);
    const std::size_t count = program_.read(pipe_, into);
    is_drained_ = count < into.size();
    for (const std::string_view line : split({into.data(), count}, "\n")) {
      const bool is_message = line.starts_with("==") || line.find(": ") != std::string_view::npos;
      if (is_message && messages.size() < kMostMessageBytes) messages.append(line).push_back('\n');
    }
    return count;
  }

  std::string messages;  ///< Valgrind's own lines among lackey's

 private:
  SupervisedProgram& program_;
  const Descriptor& pipe_;
  bool is_drained_ = false;
};

/// One run of the program under Valgrind.
class Recorder {
 public:
  Recorder(const RecordingPlan& plan, const pgt::ByteSink& sink, const std::function<void(std::uint64_t)>& on_progress)
      : plan_(plan), sink_(sink), on_progress_(on_progress) {}

  Recording run() {
    const std::string folder = recorder_folder();
    folder.empty() ? run_lackey() : run_own_tool(folder);
    if (recording_.references == 0) {
      throw InputError(fmt::format("{} made only {}, and all were skipped; lower --skip", quote(name_),
                                   counted(skipped_, "reference")));
    }
    if (!was_stopped_) program_->release();
    return std::move(recording_);
  }

  const ProgramEnd& end() const { return end_; }

 private:
  void run_own_tool(const std::string& folder) {
    auto [packets, tool_end] = socket_pair();
    setsockopt(tool_end.number(), SOL_SOCKET, SO_SNDBUF, &kChannelBytes, sizeof kChannelBytes);
    const Descriptor log(or_fail(memfd_create("valgrind-log", MFD_CLOEXEC)));
    fcntl(log.number(), F_SETFL, O_APPEND);
    const bool is_condensed = plan_.detail == Detail::pages;
    Launch launch =
        valgrind_launch({"--tool=pagelab", "--trace-children=yes", "--fair-sched=try",
                         is_condensed ? "--detail=pages" : "--detail=exact",
                         fmt::format("--socket-fd={}", tool_end.number()), fmt::format("--log-fd={}", log.number())},
                        plan_.command);
    launch.environment = {{"VALGRIND_LIB", folder}};
    launch.inherited = {tool_end.number(), log.number()};
    start(std::move(launch), std::move(packets));
    tool_end = Descriptor();

    ToolRecords records([&](std::span<char> into) { return program_->read(channel_, into); }, is_condensed, metadata_);
    write(records, {.carries_processes = true, .extras = {.has_events = true, .is_condensed = is_condensed}});
    std::string messages(kMostMessageBytes, '\0');
    messages.resize(std::max<ssize_t>(pread(log.number(), messages.data(), messages.size(), 0), 0));
    judge(messages, records.first_has_exited());
    recording_.processes = records.processes();
    if (records.unfinished() > 0 && !was_stopped_) {
      note(fmt::format("ended while {} of its processes ran on or had been killed; the trace has only their start",
                       format_count(records.unfinished())));
    }
    if (records.wild_accesses() > 0) {
      note(fmt::format("touched unmapped memory; the trace leaves out {}",
                       counted(records.wild_accesses(), "such access")));
    }
  }

  /// A forked child would mix its accesses into the log, so it is silenced.
  void run_lackey() {
    std::array<int, 2> ends{};
    or_fail(pipe2(ends.data(), O_CLOEXEC));
    Descriptor pipe(ends[0]);
    Descriptor log_end(or_fail(fcntl(Descriptor(ends[1]).number(), F_DUPFD_CLOEXEC, kLeastLogDescriptor)));
    fcntl(pipe.number(), F_SETPIPE_SZ, kChannelBytes);
    Launch launch = valgrind_launch({"--tool=lackey", "--trace-mem=yes", "--basic-counts=no",
                                     "--child-silent-after-fork=yes", fmt::format("--log-fd={}", log_end.number())},
                                    plan_.command);
    launch.inherited = {log_end.number()};
    start(std::move(launch), std::move(pipe));
    log_end = Descriptor();

    auto log = std::make_unique<LackeyLog>(*program_, channel_);
    const std::string& messages = log->messages;
    const auto records = mark_fetches(read_lackey(std::make_unique<Lookahead>(std::move(log)), true, metadata_));
    recording_.notes.emplace_back(
        "pagelab's own Valgrind tool is not installed, so lackey made this trace. That is far slower and keeps every "
        "access, but no mappings, files or child processes, and nothing after an exec");
    write(*records, {});
    judge(messages, program_->wait().signal != SIGKILL);
  }

  /// In a recording, only a fetch starts an instruction.
  static std::unique_ptr<RecordSource> mark_fetches(std::unique_ptr<RecordSource> records) {
    struct Marked final : RecordSource {
      std::span<Record> next() override {
        const std::span<Record> block = source->next();
        for (Record& record : block) record.starts_instruction = record.access == Access::fetch;
        return block;
      }
      std::unique_ptr<RecordSource> source;
    };
    auto marked = std::make_unique<Marked>();
    marked->source = std::move(records);
    return marked;
  }

  void start(Launch launch, Descriptor channel) {
    if (plan_.discards_output) launch.silenced = {STDOUT_FILENO};
    channel_ = std::move(channel);
    program_ = std::make_unique<SupervisedProgram>(launch);
  }

  /// The arguments stay out of the file, which may be shared: they can hold secrets.
  void write(RecordSource& all, pgt::Header header) {
    header.origin = "recorded from " + name_;
    PlannedRecords records(all, plan_, on_progress_);
    pgt::write(records, header, metadata_, pgt::Effort::live, sink_);
    recording_.references = records.kept();
    skipped_ = records.skipped();
    was_stopped_ = records.has_reached_limit();
    if (was_stopped_) {
      program_->stop();
      for (std::vector<char> unwanted(kChannelBytes); program_->read(channel_, unwanted) > 0;) continue;
    }
    end_ = program_->wait();
  }

  /// `is_whole` says that Valgrind saw the program to its end.
  void judge(std::string_view messages, bool is_whole) {
    if (was_stopped_) return note("was stopped at the limit that --references sets");
    for (std::string& text : judge_valgrind(messages)) recording_.notes.push_back(std::move(text));
    if (end_.signal == SIGKILL && !is_whole) {
      throw RunError(fmt::format("{} was killed, perhaps for want of memory, so its trace is not whole", quote(name_)));
    }
    if (!is_whole || recording_.references + skipped_ == 0) {
      throw RunError(
          fmt::format("Valgrind could not run {} to its end, and any message of its own says why. It needs programs "
                      "for 64 bits that are readable and not setuid",
                      quote(name_)));
    }
    if (end_.signal != 0) note(fmt::format("was ended by signal {} ({})", end_.signal, strsignal(end_.signal)));
    if (end_.status != 0) note(fmt::format("exited with status {}", end_.status));
  }

  void note(std::string_view text) { recording_.notes.push_back(fmt::format("{} {}", quote(name_), text)); }

  const RecordingPlan& plan_;
  const pgt::ByteSink& sink_;
  const std::function<void(std::uint64_t)>& on_progress_;
  std::string name_ = std::filesystem::path(plan_.command.front()).filename();
  TraceMetadata metadata_;
  Descriptor channel_;
  std::unique_ptr<SupervisedProgram> program_;
  Recording recording_;
  ProgramEnd end_;
  std::uint64_t skipped_ = 0;
  bool was_stopped_ = false;
};

/// Runs the program without Valgrind and without output. `input_start` is where its input began, if that is a file.
ProgramEnd run_natively(const RecordingPlan& plan, off_t input_start) {
  Launch launch{find_program(plan.command.front()), plan.command, {}, {}, {STDOUT_FILENO, STDERR_FILENO}};
  if (input_start < 0 || lseek(STDIN_FILENO, input_start, SEEK_SET) < 0) launch.silenced.push_back(STDIN_FILENO);
  return SupervisedProgram(launch).wait();
}

}  // namespace

/// The timed run comes second. So a program that changes its own input is still recorded as the user meant it.
Recording record_program(const RecordingPlan& plan, const pgt::ByteSink& sink,
                         const std::function<void(std::uint64_t)>& on_progress) {
  if (!plan.measures_time) return Recorder(plan, sink, on_progress).run();

  const off_t input_start = lseek(STDIN_FILENO, 0, SEEK_CUR);
  if (int waiting = 0; input_start < 0 && ioctl(STDIN_FILENO, FIONREAD, &waiting) == 0 && waiting > 0) {
    throw InputError("--time runs the program twice, and a pipe can be read only once; redirect its input from a file");
  }
  ScratchFile untimed;
  const pgt::ByteSink keep = [&](std::string_view bytes) { untimed.append(bytes); };
  Recorder recorder(plan, keep, on_progress);
  Recording recording = recorder.run();
  const ProgramEnd native = run_natively(plan, input_start);
  if (native.status == recorder.end().status && native.signal == recorder.end().signal) {
    recording.cpu_time = std::max<Duration>(native.cpu_time, std::chrono::microseconds(1));
    if (input_start < 0) recording.notes.emplace_back("the timed run had no input; only a file can be read twice");
  } else {
    recording.notes.emplace_back("the timed run did not end as the recorded one did, so the trace has no CPU time");
  }
  const std::unique_ptr<File> file = untimed.finish();
  pgt::copy_with_cpu_time(*file, recording.cpu_time, sink);
  return recording;
}

}  // namespace pagelab
