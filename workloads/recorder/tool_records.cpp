#include "workloads/recorder/tool_records.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "base/errors.h"

namespace pagelab {
namespace {

constexpr std::size_t kCallWords = sizeof(ToolCall) / sizeof(std::uint64_t);
constexpr std::uint64_t kNoMappedPage = UINT64_MAX;

void expect_of_tool(bool holds) {
  if (!holds) throw RunError("the recorder sent something that this pagelab does not understand; install both anew");
}

}  // namespace

ToolRecords::ToolRecords(Receiver receive, bool is_condensed, TraceMetadata& metadata)
    : receive_(std::move(receive)), is_condensed_(is_condensed), metadata_(metadata) {}

RecordBatch ToolRecords::next_batch() {
  while (events_.empty()) {
    if (unread_.empty() && !receive_packet()) return {};
    if ((unread_.front() & kToolItemMask) == kToolCallItem) {
      take_call();
    } else if (const RecordBatch batch = take_accesses(); !batch.is_end()) {
      return batch;
    }
  }
  given_event_ = std::move(events_.front());
  events_.pop_front();
  return {.event = &given_event_};
}

std::size_t ToolRecords::unfinished() const {
  return std::ranges::count_if(processes_, [](const Process& each) { return each.has_begun && !each.has_exited; });
}

/// A child's first packet says whose child it is, and until then its id means nothing.
bool ToolRecords::receive_packet() {
  const std::size_t size = receive_({reinterpret_cast<char*>(packet_.data()), packet_.size() * sizeof packet_[0]});
  if (size == 0) return false;
  expect_of_tool(size >= 2 * sizeof packet_[0]);
  unread_ = std::span(packet_).subspan(1, size / sizeof packet_[0] - 1);
  ToolCall first{};
  std::memcpy(&first, unread_.data(), sizeof first);
  if (processes_.empty()) {
    by_id_[packet_[0]] = add_process();
  } else if (first.item == kToolCallItem && first.kind == kToolBorn) {
    const auto token = by_fork_token_.extract(first.id);
    expect_of_tool(!token.empty());
    by_id_[packet_[0]] = token.mapped();
  }
  expect_of_tool(by_id_.contains(packet_[0]));
  sender_ = by_id_[packet_[0]];
  sender().has_begun = true;
  mapped_pages_.fill(kNoMappedPage);
  return true;
}

Space ToolRecords::add_process() {
  processes_.emplace_back();
  return metadata_.space_of_program(std::to_string(processes_.size()));
}

bool ToolRecords::look_up(std::uint64_t page) {
  const std::uint64_t address = page << kToolPageBits;
  if (sender().regions.first_in(address, address + 1) == nullptr) return false;
  mapped_pages_[page % mapped_pages_.size()] = page;
  return true;
}

RecordBatch ToolRecords::take_accesses() {
  const bool is_condensed = is_condensed_;
  const auto space = static_cast<std::uint16_t>(sender_);
  const std::size_t words = is_condensed ? 2 : 1;
  std::span<const std::uint64_t> rest = unread_;
  expect_of_tool(rest.size() >= words);
  std::size_t count = 0;
  for (; count < kBatch && rest.size() >= words; rest = rest.subspan(words)) {
    const std::uint64_t item = rest[0];
    if ((item & kToolItemMask) == kToolCallItem) break;
    const auto access = static_cast<Access>(item & kToolItemMask);
    const std::uint64_t address = item >> kToolAddressShift;
    const std::uint32_t size = std::uint32_t{static_cast<std::uint16_t>(item)} >> kToolSizeShift;
    const bool crosses = (address ^ (address + size - 1)) >> kToolPageBits != 0;
    if (!is_mapped(address) || (crosses && !is_mapped(address + size - 1))) [[unlikely]] {
      ++wild_accesses_;
      continue;
    }
    if (is_condensed)
      weights_[count] = {static_cast<std::uint32_t>(rest[1]), static_cast<std::uint32_t>(rest[1] >> 32)};
    records_[count++] = {address, size, space, access, access == Access::fetch && !is_condensed};
  }
  unread_ = rest;
  return {std::span(records_).first(count), std::span(weights_).first(is_condensed_ ? count : 0)};
}

void ToolRecords::take_call() {
  ToolCall call{};
  expect_of_tool(unread_.size() >= kCallWords);
  std::memcpy(&call, unread_.data(), sizeof call);
  const std::size_t words = kCallWords + (std::size_t{call.name_length} + 7) / 8;
  expect_of_tool(call.name_length <= kToolLongestName && unread_.size() >= words);
  Event event{.space = sender_,
              .start = Address{call.start},
              .destination = Address{call.destination},
              .length = Bytes{call.length},
              .file = std::string(reinterpret_cast<const char*>(unread_.data() + kCallWords), call.name_length),
              .offset = Bytes{call.offset},
              .stack = (call.flags & kToolStack) != 0};
  unread_ = unread_.subspan(words);
  if (!event.file.empty() && call.kind != kToolExec) {
    event.file_size = Bytes{call.file_size};
    event.code = (call.flags & kToolCode) != 0;
  }
  switch (call.kind) {
    case kToolMap:
    case kToolUnmap:
    case kToolRemap: return change_mappings(call, std::move(event));
    case kToolDiscard: event.kind = Event::Kind::discard; break;
    case kToolRead: event.kind = Event::Kind::read; break;
    case kToolWrite: event.kind = Event::Kind::write; break;
    case kToolFork:
      event.kind = Event::Kind::fork;
      event.child = by_fork_token_[call.id] = add_process();
      processes_.back() = {sender().regions, sender_};
      break;
    case kToolBorn: return;
    case kToolExec:
      event.kind = Event::Kind::exec;
      sender().regions = {};
      mapped_pages_.fill(kNoMappedPage);
      break;
    case kToolWait: return add_wait(call.id);
    case kToolExit:
      event.kind = Event::Kind::exit;
      sender().regions = {};
      sender().has_exited = true;
      break;
    default: expect_of_tool(false);
  }
  events_.push_back(std::move(event));
}

/// A wait also returns children that have only stopped, and orphans that the process has adopted.
void ToolRecords::add_wait(std::uint64_t child_id) {
  const auto found = by_id_.find(child_id);
  if (found == by_id_.end()) return;
  Process& child = processes_[number(found->second)];
  if (child.parent != sender_ || !child.has_exited || std::exchange(child.was_awaited, true)) return;
  events_.push_back({.kind = Event::Kind::wait, .space = sender_, .child = found->second});
}

/// Adds an unmap event, if any of the range is mapped.
void ToolRecords::free_range(Address start, Bytes length) {
  const std::uint64_t end = number(start) + number(length);
  if (sender().regions.first_in(number(start), end) == nullptr) return;
  sender().regions.remove(number(start), end);
  mapped_pages_.fill(kNoMappedPage);
  events_.push_back({.kind = Event::Kind::unmap, .space = sender_, .start = start, .length = length});
}

/// Linux lets a new mapping replace an old one. In a trace, the old one is unmapped first.
void ToolRecords::change_mappings(const ToolCall& call, Event event) {
  Ranges& regions = sender().regions;
  const auto is_shared_at = [&](std::uint64_t address) {
    const Ranges::Range* region = regions.first_in(address, address + 1);
    return region != nullptr && region->label != 0;
  };
  free_range(call.kind == kToolRemap ? event.destination : event.start, event.length);
  if (call.kind == kToolUnmap) return;
  if (call.kind == kToolMap) {
    event.kind = Event::Kind::map;
    event.shared =
        (call.flags & kToolShared) != 0 || ((call.flags & kToolExtends) != 0 && is_shared_at(call.start - 1));
    regions.add(call.start, {call.start + call.length, event.shared ? 1U : 0U});
  } else {
    ensure(regions.covers(call.start, call.start + call.length), "a recorded program remaps only what it has mapped");
    event.kind = Event::Kind::remap;
    regions.add(call.destination, {call.destination + call.length, is_shared_at(call.start) ? 1U : 0U});
    regions.remove(call.start, call.start + call.length);
    mapped_pages_.fill(kNoMappedPage);
  }
  events_.push_back(std::move(event));
}

}  // namespace pagelab
