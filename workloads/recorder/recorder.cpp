#include "workloads/recorder/recorder.h"

#include <fmt/format.h>
#include <filesystem>

#include "base/names.h"
#include "base/units.h"
#include "workloads/traces/formats/lackey.h"

namespace pagelab {
namespace {

/// The part of the log that a plan asks for.
class PlannedRecords final : public RecordSource {
 public:
  PlannedRecords(RecordSource& log, const RecordingPlan& plan, Recording& recording,
                 const std::function<void(std::uint64_t)>& on_progress)
      : log_(log), plan_(plan), recording_(recording), on_progress_(on_progress) {}

  std::span<Record> next() override {
    while (!recording_.was_stopped) {
      std::span<Record> block = log_.next();
      if (block.empty()) break;
      for (; !block.empty() && skipped_ < plan_.skip; block = block.subspan(1)) skipped_ += pages_of(block.front());
      block = within_limit(block);
      on_progress_(skipped_ + recording_.references);
      if (!block.empty()) return block;
    }
    return {};
  }

  std::uint64_t skipped() const { return skipped_; }

 private:
  static std::uint64_t pages_of(const Record& record) {
    return (record.last() >> pgt::kOffsetBits) - (record.where >> pgt::kOffsetBits) + 1;
  }

  std::span<Record> within_limit(std::span<Record> block) {
    std::size_t count = 0;
    for (; count < block.size() && !recording_.was_stopped; ++count) {
      Record& record = block[count];
      const std::uint64_t room = plan_.limit.value_or(UINT64_MAX) - recording_.references;
      if (pages_of(record) > room)
        record.size = static_cast<std::uint32_t>(room * pgt::kPageBytes - record.where % pgt::kPageBytes);
      record.starts_instruction = record.access == Access::fetch;
      recording_.references += pages_of(record);
      recording_.was_stopped = recording_.references == plan_.limit;
    }
    return block.first(count);
  }

  RecordSource& log_;
  const RecordingPlan& plan_;
  Recording& recording_;
  const std::function<void(std::uint64_t)>& on_progress_;
  std::uint64_t skipped_ = 0;
};

/// The log's other lines tell of system calls. One that replaces the program is the last to be told.
void note_system_call(std::string_view line, Recording& recording) {
  const auto holds = [&](std::string_view words) { return line.find(words) != std::string_view::npos; };
  if (holds("fork") && holds(" created child ")) ++recording.children;
  if (holds("SYSCALL[")) recording.was_replaced = holds(" sys_execve") && !holds("Failure");
}

}  // namespace

Recording record_program(const RecordingPlan& plan, const pgt::ByteSink& sink,
                         const std::function<void(std::uint64_t)>& on_progress) {
  Recording recording;
  TraceMetadata metadata;
  Valgrind valgrind(plan.command);
  const auto log = read_lackey(std::make_unique<Lookahead>(valgrind.log()), true, metadata,
                               [&](std::string_view line) { note_system_call(line, recording); });
  PlannedRecords records(*log, plan, recording, on_progress);

  // The arguments stay out of the file, which may be shared: they can hold secrets.
  const std::string name = std::filesystem::path(plan.command.front()).filename();
  pgt::write(records, {.origin = "recorded from " + name}, metadata, pgt::Effort::usual, sink);
  if (recording.was_stopped) valgrind.stop();
  recording.end = valgrind.wait();
  if (recording.references > 0) return recording;
  if (records.skipped() == 0)
    throw RunError(fmt::format("Valgrind could not run {}; its own message says why", quote(name)));
  throw InputError(fmt::format("{} made only {} references, and all were skipped; lower --skip", quote(name),
                               format_count(records.skipped())));
}

}  // namespace pagelab
