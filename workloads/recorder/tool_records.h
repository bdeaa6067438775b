#pragma once

#include <array>
#include <deque>
#include <functional>
#include <unordered_map>

#include "workloads/recorder/tool/protocol.h"
#include "workloads/traces/events/ranges.h"
#include "workloads/traces/metadata.h"
#include "workloads/traces/record.h"

namespace pagelab {

/// Turns the packets of pagelab's Valgrind tool into a trace. It follows each process's mappings, so that the trace is
/// one that a kernel can run: nothing is mapped twice, and nothing is touched that is not mapped.
class ToolRecords final : public RecordBatchSource {
 public:
  /// Puts one packet into the buffer, and returns its size; 0 at the end.
  using Receiver = std::function<std::size_t(std::span<char>)>;

  ToolRecords(Receiver receive, bool is_condensed, TraceMetadata& metadata);

  RecordBatch next_batch() override;

  std::size_t processes() const { return processes_.size(); }
  bool first_has_exited() const { return !processes_.empty() && processes_.front().has_exited; }

  /// The processes that have begun, and have not said that they end.
  std::size_t unfinished() const;

  /// Accesses to addresses that were not mapped. They raised a signal and touched no page, so they are left out.
  std::uint64_t wild_accesses() const { return wild_accesses_; }

 private:
  struct Process {
    Ranges regions;  ///< each one's label says whether it is shared
    std::optional<Space> parent;
    bool has_begun = false;
    bool has_exited = false;
    bool was_awaited = false;
  };

  bool receive_packet();
  RecordBatch take_accesses();
  bool is_mapped(std::uint64_t address) {
    const std::uint64_t page = address >> kToolPageBits;
    return mapped_pages_[page % mapped_pages_.size()] == page || look_up(page);
  }
  [[gnu::noinline]] bool look_up(std::uint64_t page);
  void take_call();
  void change_mappings(const ToolCall& call, Event event);
  void free_range(Address start, Bytes length);
  void add_wait(std::uint64_t child_id);
  Space add_process();
  Process& sender() { return processes_[number(sender_)]; }

  static constexpr std::size_t kBatch = 1024;

  Receiver receive_;
  bool is_condensed_;
  TraceMetadata& metadata_;
  std::vector<std::uint64_t> packet_ = std::vector<std::uint64_t>(kToolPacketWords);
  std::span<const std::uint64_t> unread_;
  Space sender_{};
  std::vector<Process> processes_;
  std::unordered_map<std::uint64_t, Space> by_id_;
  std::unordered_map<std::uint64_t, Space> by_fork_token_;
  std::array<std::uint64_t, 256> mapped_pages_{};  ///< of the sender, as lately looked up
  std::deque<Event> events_;
  Event given_event_;
  std::array<Record, kBatch> records_;
  std::array<Weight, kBatch> weights_;
  std::uint64_t wild_accesses_ = 0;
};

}  // namespace pagelab
