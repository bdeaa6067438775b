#include "workloads/traces/pgt/events.h"

#include "workloads/traces/metadata.h"

namespace pagelab::pgt {
namespace {

constexpr unsigned kIsShared = 1;
constexpr unsigned kIsCode = 2;
constexpr unsigned kHasFileSize = 4;
constexpr unsigned kIsStack = 8;

}  // namespace

void EventEncoder::put(std::string& out, const Event& event) {
  put_number(out, static_cast<std::uint64_t>(event.kind));
  put_number(out, (event.shared ? kIsShared : 0) | (event.code ? kIsCode : 0) | (event.file_size ? kHasFileSize : 0) |
                      (event.stack ? kIsStack : 0));
  put_number(out, number(event.space));
  put_number(out, number(event.child));
  put_number(out, number(event.start));
  put_number(out, number(event.destination));
  put_number(out, number(event.length));
  put_number(out, number(event.offset));
  put_number(out, event.instructions);
  if (event.file_size) put_number(out, number(*event.file_size));
  if (event.file.empty()) return put_number(out, 0);
  const auto [entry, is_new] = numbers_.try_emplace(event.file, numbers_.size() + 1);
  put_number(out, entry->second);
  if (is_new) put_text(out, event.file);
}

Event EventDecoder::take(Cursor& in) {
  Event event;
  event.kind = static_cast<Event::Kind>(in.number(static_cast<std::uint64_t>(Event::Kind::compute)));
  const std::uint64_t flags = in.number(kIsShared | kIsCode | kHasFileSize | kIsStack);
  event.shared = (flags & kIsShared) != 0;
  event.code = (flags & kIsCode) != 0;
  event.stack = (flags & kIsStack) != 0;
  event.space = static_cast<Space>(in.number(UINT32_MAX));
  event.child = static_cast<Space>(in.number(UINT32_MAX));
  event.start = Address{in.number()};
  event.destination = Address{in.number()};
  event.length = Bytes{in.number()};
  event.offset = Bytes{in.number()};
  event.instructions = in.number();
  if ((flags & kHasFileSize) != 0) event.file_size = Bytes{in.number()};
  const std::uint64_t name = in.number(names_.size() + 1);
  if (name > names_.size()) names_.emplace_back(in.text());
  if (name > 0) event.file = names_[name - 1];
  if (event.file.size() > EventFacts::kLongestName) damaged("a file's name is too long");
  return event;
}

}  // namespace pagelab::pgt
