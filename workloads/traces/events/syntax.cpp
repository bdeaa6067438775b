#include "workloads/traces/events/syntax.h"

#include <fmt/format.h>
#include <algorithm>

#include "base/limits.h"
#include "base/names.h"
#include "base/units.h"
#include "workloads/traces/text/tokens.h"
#include "workloads/traces/text/vocabulary.h"

namespace pagelab {
namespace {

struct EventSyntax {
  std::string_view name;
  std::string_view usage;
};

/// In the order of Event::Kind.
constexpr EventSyntax kEventSyntax[] = {
    {"map", "START LENGTH [file=NAME] [offset=N] [size=N] [shared|private] [code|stack]"},
    {"unmap", "START LENGTH"},
    {"remap", "START LENGTH DESTINATION"},
    {"discard", "START LENGTH"},
    {"read", "FILE OFFSET LENGTH [size=N] [code]"},
    {"write", "FILE OFFSET LENGTH [size=N] [code]"},
    {"fork", "CHILD"},
    {"exec", "[NAME]"},
    {"exit", ""},
    {"wait", "CHILD"},
    {"compute", "INSTRUCTIONS"},
};

constexpr std::string_view kReferenceUsage = "ADDRESS [SIZE] [references=N instructions=N]";

bool is_blank_in_line(char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\x1a'; }

/// Takes a quoted text from the front of `rest`, which starts after the opening quote.
void take_quoted(std::string_view& rest, std::string& word) {
  while (!rest.starts_with('"')) {
    if (rest.empty()) throw InputError("a quote is not closed; end the name with \"");
    const auto escaped =
        rest.starts_with("\\x") && rest.size() >= 4 ? parse_number(rest.substr(2, 2), 16) : std::nullopt;
    word += escaped ? static_cast<char>(*escaped) : rest.front();
    rest.remove_prefix(escaped ? 4 : 1);
  }
  rest.remove_prefix(1);
}

std::uint64_t parse_byte_count(std::string_view word) {
  if (const auto plain = parse_number(word, 10)) return *plain;
  try {
    return number(parse_bytes(word));
  } catch (const InputError&) {
    throw InputError(fmt::format("{} is not a number of 64 bits; write it like 4096, 0x1000 or 4K", quote(word)));
  }
}

/// The words after a line's second. Some are taken in order, and the others by their names.
class Operands {
 public:
  Operands(const std::vector<std::string>& words, std::string_view usage)
      : verb_(words[1]), usage_(usage), left_(words.begin() + 2, words.end()) {}

  bool has_more() const { return !left_.empty(); }

  std::string_view next() {
    if (left_.empty()) refuse("the line is too short");
    const std::string_view word = left_.front();
    left_.erase(left_.begin());
    return word;
  }

  std::uint64_t next_number() { return parse_byte_count(next()); }

  bool flag(std::string_view name) {
    return std::erase_if(left_, [&](std::string_view word) { return same_name(word, name); }) > 0;
  }

  /// What follows `key`, which ends in `=`.
  std::optional<std::string_view> value(std::string_view key) {
    const auto found =
        std::ranges::find_if(left_, [&](std::string_view word) { return same_name(word.substr(0, key.size()), key); });
    if (found == left_.end()) return std::nullopt;
    const std::string_view text = found->substr(key.size());
    left_.erase(found);
    return text;
  }

  void expect_end() const {
    if (has_more()) refuse(quote(left_.front()) + " does not belong here");
  }

 private:
  [[noreturn]] void refuse(const std::string& cause) const {
    throw InputError(fmt::format("{}; write it as: PROCESS {}{}{}", cause, verb_, usage_.empty() ? "" : " ", usage_));
  }

  std::string_view verb_;
  std::string_view usage_;
  std::vector<std::string_view> left_;
};

std::string parse_file_name(std::string_view name) {
  if (!name.empty() && name.size() <= EventFacts::kLongestName) return std::string(name);
  throw InputError(fmt::format("a name has 1 to {} bytes, and {} does not", EventFacts::kLongestName, quote(name)));
}

void parse_map_options(Operands& operands, Event& event) {
  if (const auto file = operands.value("file=")) event.file = parse_file_name(*file);
  const auto offset = operands.value("offset=");
  if (offset) event.offset = Bytes{parse_byte_count(*offset)};
  event.shared = operands.flag("shared");
  event.code = operands.flag("code");
  event.stack = operands.flag("stack");
  if (event.stack && (event.shared || !event.file.empty()))
    throw InputError("a stack is anonymous and private; remove stack");
  if (operands.flag("private") && event.shared) throw InputError("it is both shared and private; keep one");
  if (event.file.empty() && (offset || event.code)) {
    throw InputError(fmt::format("{} is for a file; add file=NAME, or remove it", offset ? "offset" : "code"));
  }
}

Event parse_event(Event::Kind kind, Space space, Operands& operands, TraceMetadata& metadata) {
  using enum Event::Kind;
  Event event{.kind = kind, .space = space};
  switch (kind) {
    case map:
    case unmap:
    case remap:
    case discard:
      event.start = Address{operands.next_number()};
      event.length = Bytes{operands.next_number()};
      if (kind == remap) event.destination = Address{operands.next_number()};
      if (kind == map) parse_map_options(operands, event);
      break;
    case read:
    case write:
      event.file = parse_file_name(operands.next());
      event.offset = Bytes{operands.next_number()};
      event.length = Bytes{operands.next_number()};
      event.code = operands.flag("code");
      break;
    case fork:
    case wait: event.child = metadata.space_of_program(operands.next()); break;
    case exec:
      if (operands.has_more()) event.file = parse_file_name(operands.next());
      break;
    case exit: break;
    case compute: event.instructions = parse_count(operands.next(), 1, limits::kReferences); break;
  }
  if (!event.file.empty() && kind != exec) {
    if (const auto size = operands.value("size=")) event.file_size = Bytes{parse_byte_count(*size)};
  }
  operands.expect_end();
  return event;
}

ReferenceLine parse_reference(Access access, Space space, Operands& operands) {
  ReferenceLine line{
      .record = {.where = operands.next_number(), .space = static_cast<std::uint16_t>(space), .access = access}};
  const auto references = operands.value("references=");
  const auto instructions = operands.value("instructions=");
  if (references || instructions) {
    line.weight = {static_cast<std::uint32_t>(parse_count(references.value_or("1"), 1, UINT32_MAX)),
                   static_cast<std::uint32_t>(parse_count(instructions.value_or("0"), 0, UINT32_MAX))};
  } else if (operands.has_more()) {
    line.record.size = static_cast<std::uint32_t>(parse_count(operands.next(), 1, Record::kLargestSize));
  }
  operands.expect_end();
  return line;
}

/// A name as one word. In quotes, a byte that would not read back is an escape such as `\x22`.
std::string as_word(const std::string& name) {
  const auto is_plain = [](char c) { return c > ' ' && c < '\x7f' && c != '"' && c != '\\' && c != '#'; };
  if (std::ranges::all_of(name, is_plain) && !name.starts_with("//")) return name;
  std::string blanked = name;
  blank_typography(blanked.data(), blanked.data() + blanked.size());
  const bool keeps_letters = blanked == name && printable(name) == name;
  std::string word = "\"";
  for (const char c : name) {
    const bool stays = is_plain(c) || c == ' ' || c == '#' || (keeps_letters && (c & 0x80) != 0);
    word += stays ? std::string(1, c) : fmt::format("\\x{:02x}", static_cast<unsigned char>(c));
  }
  return word + '"';
}

std::string length_as_word(Bytes bytes) {
  const std::uint64_t count = number(bytes);
  return count > 0 && count % 1024 == 0 ? fmt::format("{}K", count / 1024) : std::to_string(count);
}

std::string process_as_word(Space space, const TraceMetadata& metadata) {
  return metadata.process_ids.size() == 0 ? "1" : as_word(metadata.process_ids[number(space)]);
}

std::string operands_as_text(const Event& event, const TraceMetadata& metadata) {
  using enum Event::Kind;
  std::string range = fmt::format(" {:#x} {}", number(event.start), length_as_word(event.length));
  const std::string size = event.file_size ? " size=" + length_as_word(*event.file_size) : "";
  switch (event.kind) {
    case map:
      if (event.file.empty()) return range + (event.shared ? " shared" : event.stack ? " stack" : "");
      return fmt::format("{} file={} offset={}{}{}{}", range, as_word(event.file), length_as_word(event.offset), size,
                         event.shared ? " shared" : "", event.code ? " code" : "");
    case unmap:
    case discard: return range;
    case remap: return fmt::format("{} {:#x}", range, number(event.destination));
    case read:
    case write:
      return fmt::format(" {} {} {}{}{}", as_word(event.file), length_as_word(event.offset),
                         length_as_word(event.length), size, event.code ? " code" : "");
    case fork:
    case wait: return " " + process_as_word(event.child, metadata);
    case exec: return event.file.empty() ? "" : " " + as_word(event.file);
    case compute: return fmt::format(" {}", event.instructions);
    case exit: break;
  }
  return "";
}

}  // namespace

std::vector<std::string> words_of_line(std::string_view line) {
  std::vector<std::string> words;
  while (true) {
    while (!line.empty() && is_blank_in_line(line.front())) line.remove_prefix(1);
    if (line.empty() || line.starts_with('#') || line.starts_with("//")) return words;
    std::string& word = words.emplace_back();
    while (!line.empty() && !is_blank_in_line(line.front()) && line.front() != '#') {
      const char c = line.front();
      line.remove_prefix(1);
      if (c == '"') {
        take_quoted(line, word);
      } else {
        word += c;
      }
    }
  }
}

bool is_event_word(std::string_view word) {
  return std::ranges::any_of(kEventSyntax, [&](const EventSyntax& syntax) { return same_name(syntax.name, word); });
}

EventLine parse_event_line(const std::vector<std::string>& words, TraceMetadata& metadata) {
  const auto is_verb = [](std::string_view word) {
    return is_event_word(word) ||
           (word.size() == 1 && parse_operation(word) && parse_operation(word) <= Operation::fetch);
  };
  if (words.size() < 2 || (is_verb(words[0]) && !is_verb(words[1]))) {
    throw InputError("a line is a process and then what it does, as in \"1 W 0x10000\"; add what is missing");
  }
  const Space space = metadata.space_of_program(words[0]);
  if (!is_verb(words[1])) {
    std::vector<std::string> choices{"R", "W", "I"};
    for (const EventSyntax& syntax : kEventSyntax) choices.emplace_back(syntax.name);
    throw InputError(unknown_name("event", words[1], choices));
  }
  if (!is_event_word(words[1])) {
    Operands operands(words, kReferenceUsage);
    return parse_reference(static_cast<Access>(parse_operation(words[1]).value_or(Operation::load)), space, operands);
  }
  const EventSyntax& syntax = find_named(kEventSyntax, "event", words[1]);
  Operands operands(words, syntax.usage);
  return parse_event(static_cast<Event::Kind>(&syntax - kEventSyntax), space, operands, metadata);
}

void append_event_line(std::string& out, const EventLine& line, const TraceMetadata& metadata) {
  const auto end = std::back_inserter(out);
  if (const Event* event = std::get_if<Event>(&line)) {
    fmt::format_to(end, "{} {}{}\n", process_as_word(event->space, metadata),
                   kEventSyntax[static_cast<int>(event->kind)].name, operands_as_text(*event, metadata));
    return;
  }
  const auto& [record, weight] = std::get<ReferenceLine>(line);
  fmt::format_to(end, "{} {} {:#x}", process_as_word(Space{record.space}, metadata),
                 "RWI"[static_cast<int>(record.access)], record.where);
  if (record.size > 1) fmt::format_to(end, " {}", record.size);
  if (weight) fmt::format_to(end, " references={} instructions={}", weight->references, weight->instructions);
  out += '\n';
}

}  // namespace pagelab
