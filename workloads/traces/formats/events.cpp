// What processes ask of their kernel, as text: `1 map 0x10000 16K`, `1 W 0x10000`, `1 fork 2`.
#include <fmt/format.h>
#include <algorithm>
#include <utility>

#include "base/errors.h"
#include "base/names.h"
#include "workloads/traces/events/checker.h"
#include "workloads/traces/events/syntax.h"
#include "workloads/traces/formats/format.h"

namespace pagelab {
namespace {

/// What the start of the text shows about the whole.
struct EventTextStyle {
  TextStart start;
  bool has_fetches = false;
  bool is_condensed = false;
};

/// Gives one line at a time. The text is read only once, into a .pgt file, so speed matters little here.
class EventText final : public RecordBatchSource {
 public:
  EventText(std::unique_ptr<Lookahead> text, const EventTextStyle& style, TraceMetadata& metadata)
      : text_(std::move(text)), style_(style), metadata_(metadata), line_number_(style.start.line - 1) {
    text_->skip(style.start.offset);
  }

  RecordBatch next_batch() override {
    while (const auto line = next_line()) {
      try {
        if (const auto words = words_of_line(*line); !words.empty()) return take(parse_event_line(words, metadata_));
      } catch (const InputError& error) {
        throw InputError(fmt::format("line {}: {}", line_number_, error.what()));
      }
    }
    if (!std::exchange(has_ended_, true)) finish();
    return {};
  }

 private:
  std::optional<std::string> next_line() {
    if (unread_.find('\n') == std::string_view::npos) refill();
    if (unread_.empty()) return std::nullopt;
    ++line_number_;
    std::string line(unread_.substr(0, unread_.find('\n')));
    if (line.size() == buffer_.size()) {
      throw InputError(fmt::format("line {}: {} goes on for 64 KiB or more, which is the limit for a line",
                                   line_number_, quote(line)));
    }
    unread_.remove_prefix(std::min(line.size() + 1, unread_.size()));
    blank_typography(line.data(), line.data() + line.size());
    return line;
  }

  void refill() {
    const std::size_t kept = std::string(unread_).copy(buffer_.data(), unread_.size());
    unread_ = {buffer_.data(), kept + text_->fill(std::span(buffer_).subspan(kept))};
  }

  RecordBatch take(EventLine line) {
    current_ = std::move(line);
    if (const Event* event = std::get_if<Event>(&current_)) {
      checker_.add(*event, line_number_);
      return {.event = event};
    }
    auto& [record, weight] = std::get<ReferenceLine>(current_);
    checker_.add_reference(Space{record.space});
    const bool is_fetch = record.access == Access::fetch;
    if (is_fetch && !std::exchange(style_.has_fetches, true) && !style_.is_condensed) {
      metadata_.records_before_late_fetch = references_;
    }
    ++references_;
    const bool starts_instruction = is_fetch || !style_.has_fetches;
    if (!style_.is_condensed) {
      if (weight) throw InputError("the first weight comes too late; add references=1 to a line near the start");
      record.starts_instruction = starts_instruction;
      return {.records = {&record, 1}};
    }
    if (record.size > 1) throw InputError("in a trace with weights, a reference has no size; remove it");
    if (!weight) weight = Weight{1, starts_instruction ? 1U : 0U};
    return {.records = {&record, 1}, .weights = {&*weight, 1}};
  }

  void finish() {
    if (metadata_.process_ids.size() == 0) throw InputError("there are no references or events in it");
    checker_.finish();
    if (const std::vector<Space> idle = checker_.idle_children(); !idle.empty()) {
      metadata_.doubt(fmt::format("process {} is forked but has no lines, so it ends at once{}",
                                  printable(metadata_.process_ids[number(idle.front())]),
                                  idle.size() > 1 ? fmt::format("; so do {} more", idle.size() - 1) : ""));
    }
  }

  std::unique_ptr<Lookahead> text_;
  std::vector<char> buffer_ = std::vector<char>(TextSource::kLongestLine);
  std::string_view unread_;
  EventTextStyle style_;
  TraceMetadata& metadata_;
  EventChecker checker_{"line", metadata_};
  EventLine current_;
  std::uint64_t line_number_;
  std::uint64_t references_ = 0;
  bool has_ended_ = false;
};

/// In a table of addresses, `1 read 0x1000 4` is a load and `1 exec 0x1000` a fetch. The events have names there.
bool looks_like_event(const Sample::Line& line) {
  const Fields& tokens = line.tokens;
  if (tokens.size() < 2 || line.is_delimited() || !is_event_word(tokens[1])) return false;
  if (same_name(tokens[1], "exec")) {
    return tokens.size() == 2 || !parse_number(tokens[2], 16) || std::ranges::none_of(tokens[2], is_digit);
  }
  return !parse_operation(tokens[1]) || (tokens.size() >= 5 && !parse_number(tokens[2], 10) && !role_of(tokens[2]) &&
                                         is_digit(tokens[3].front()) && is_digit(tokens[4].front()));
}

bool looks_like_reference(const Sample::Line& line) {
  return line.tokens.size() >= 3 && !line.is_delimited() && line.tokens[1].size() == 1 &&
         parse_operation(line.tokens[1]);
}

bool has_weight(const Sample::Line& line) {
  const auto is_weight = [](std::string_view token) {
    return same_name(token.substr(0, 11), "references=") || same_name(token.substr(0, 13), "instructions=");
  };
  return looks_like_reference(line) && std::ranges::any_of(line.tokens, is_weight);
}

/// Tabs may stand between the words of an event too, so only its header tells a table of names from events.
bool heads_names_with_tabs(const Sample::Line& line) {
  Fields fields;
  split_line(line.text.data(), '\t', fields);
  const auto holds_names = [](std::string_view field) {
    return role_of(field) == Role::name || role_of(field) == Role::page;
  };
  return fields.size() >= 2 && !looks_like_event(line) && std::ranges::any_of(fields, holds_names);
}

bool is_event_text(const Sample& sample) {
  if (sample.file_name().ends_with(".events")) return true;
  if (std::ranges::any_of(sample.lines(), heads_names_with_tabs)) return false;
  const auto count = [&](auto test) { return std::ranges::count_if(sample.lines(), test); };
  const auto events = count(looks_like_event);
  const auto filled = count([](const Sample::Line& line) { return !line.tokens.empty(); });
  return (events > 0 || count(has_weight) > 0) && 2 * (events + count(looks_like_reference)) >= filled;
}

Interpretation interpret_event_text(const Sample& sample, Options& options) {
  const auto is_fetch = [](const Sample::Line& line) {
    return looks_like_reference(line) && parse_operation(line.tokens[1]) == Operation::fetch;
  };
  const EventTextStyle style{sample.start_of(options.count("skip", 0, 0, sample.lines().size())),
                             std::ranges::any_of(sample.lines(), is_fetch),
                             std::ranges::any_of(sample.lines(), has_weight)};
  return {.description = style.is_condensed ? "events: each process's calls and condensed references"
                                            : "events: each process's calls and references",
          .carries_processes = true,
          .records =
              [style](std::unique_ptr<Lookahead> text, TraceMetadata& metadata) {
                return std::make_unique<EventText>(std::move(text), style, metadata);
              },
          .extras = {.has_events = true, .is_condensed = style.is_condensed}};
}

}  // namespace

Format events_format() {
  return {"events",      "Calls to the kernel among references: `1 map 0x10000 16K`, `1 W 0x10000`, `1 fork 2`",
          "skip",        true,
          is_event_text, interpret_event_text};
}

}  // namespace pagelab
