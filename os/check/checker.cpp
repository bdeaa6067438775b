#include "os/check/checker.h"

#include <fmt/format.h>

#include "base/names.h"
#include "base/units.h"

namespace pagelab {

void Checker::on_references(const Process& process, std::span<const Reference> references,
                            std::span<const Frame> frames) {
  for (std::size_t i = 0; i < references.size(); ++i) {
    if (const auto wrong = access(process, references[i], frames[i])) {
      const std::uint64_t ordinal = process.time().references - references.size() + i + 1;
      fail(process, fmt::format("reference {} {}", format_count(ordinal), *wrong));
    }
  }
}

void Checker::on_transfer(const Process& process, const Reference& buffer, Frame frame) {
  if (const auto wrong = access(process, buffer, frame)) {
    const bool is_unsafe = platform_.config.io_buffers == IoBuffers::unsafe;
    fail(process, fmt::format("its device transfer {}{}", *wrong,
                              is_unsafe ? ". The buffer was evicted meanwhile; set os.io_buffers to pin or copy" : ""));
  }
}

std::optional<std::string> Checker::access(const Process& process, const Reference& reference, Frame frame) {
  const Space view = process.program.share == Share::all ? process.shared->id : process.id();
  if (number(view) >= expected_.size()) expected_.resize(number(view) + 1);
  std::uint64_t& last_store = expected_[number(view)][reference.page];
  Version& found = in(frame);
  const Version wanted{{origin_of(process.id()), reference.page}, last_store};
  if (found == wanted) {
    if (reference.access == Access::store) last_store = found.store = ++stores_;
    return std::nullopt;
  }
  const std::string holds = found.origin == wanted.origin
                                ? fmt::format("version {} of it and not version {}", found.store, wanted.store)
                                : fmt::format("another page ({:#x} of address space {})", number(found.origin.page),
                                              number(found.origin.space));
  return fmt::format("to page {:#x} reached frame {}, which holds {}", number(reference.page), number(frame), holds);
}

void Checker::fail(const Process& process, const std::string& what) const {
  throw RunError(fmt::format("check failed at {}: process {}: {}", format_duration(platform_.now()),
                             quote(process.program.name), what));
}

Space Checker::origin_of(Space space) const {
  const bool is_member = number(space) < processes_.size() && processes_[number(space)].shared != nullptr;
  return is_member ? processes_[number(space)].shared->id : space;
}

Checker::Version& Checker::in(Frame frame) {
  if (number(frame) >= frames_.size()) frames_.resize(number(frame) + 1);
  return frames_[number(frame)];
}

void Checker::initialise(Frame frame, PageId page) { in(frame) = {{origin_of(page.space), page.page}, 0}; }

void Checker::copy(Frame from, Frame to) {
  const Version version = in(from);
  in(to) = version;
}

void Checker::begin_write(Frame frame, Slot slot) { writing_.emplace(slot, in(frame)); }

void Checker::end_write(Slot slot) { slots_[slot] = writing_.extract(writing_.lower_bound(slot)).mapped(); }

void Checker::end_read(Slot slot, Frame frame) { in(frame) = slots_[slot]; }

}  // namespace pagelab
