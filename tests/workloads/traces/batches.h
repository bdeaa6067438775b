// Streams with events and weights as short strings.
#pragma once

#include "tests/workloads/traces/reading.h"
#include "workloads/traces/split.h"

namespace pagelab::test {

/// An event is its kind, and a reference its page, with `*references/instructions` if it has a weight.
inline std::string told(ReferenceSource& source, std::size_t most_words = SIZE_MAX) {
  constexpr const char* kKinds[] = {"map",  "unmap", "remap", "discard", "read",   "write",
                                    "fork", "exec",  "exit",  "wait",    "compute"};
  std::vector<std::string> words;
  while (words.size() < most_words) {
    const Batch batch = source.next_batch();
    if (batch.is_end()) break;
    if (batch.event != nullptr) words.emplace_back(kKinds[static_cast<int>(batch.event->kind)]);
    for (std::size_t i = 0; i < batch.references.size(); ++i) {
      words.push_back(std::to_string(number(batch.references[i].page)));
      if (batch.weights.empty()) continue;
      words.back() += fmt::format("*{}/{}", batch.weights[i].references, batch.weights[i].instructions);
    }
  }
  words.resize(std::min(words.size(), most_words));
  return fmt::format("{}", fmt::join(words, " "));
}

inline std::vector<Event> events_in(ReferenceSource& source) {
  std::vector<Event> events;
  for (Batch batch = source.next_batch(); !batch.is_end(); batch = source.next_batch()) {
    if (batch.event != nullptr) events.push_back(*batch.event);
  }
  return events;
}

/// The readings of a text, at pages of 4 KiB.
inline SourceFactory stream_of(const std::string& text) {
  return [trace = trace_from_text(text)] { return trace->read({}); };
}

}  // namespace pagelab::test
