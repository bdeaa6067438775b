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

void Checker::on_file_access(const Process& process, const Event& call, Page index, Frame frame) {
  const bool writes = call.kind == Event::Kind::write;
  if (const auto wrong = compare(process, index, frame, expected_.in_file(expected_.file_named(call.file), index))) {
    fail(process, fmt::format("its {} of file {} {}", writes ? "write" : "read", quote(call.file), *wrong));
  }
  if (!writes) return;
  in(frame).store = ++stores_;
  expected_.store_in_file(in(frame));
}

/// A private mapping shows what others write to the file, up to the moment at which the page is copied.
void Checker::on_page(Duration /*now*/, const PageEvent& event) {
  if (event.step == Step::copy) expected_.store(event.process, event.page, expected_.at(event.process, event.page));
}

std::optional<std::string> Checker::access(const Process& process, const Reference& reference, Frame frame) {
  auto wrong = compare(process, reference.page, frame, expected_.at(process, reference.page));
  if (wrong || reference.access != Access::store) return wrong;
  in(frame).store = ++stores_;
  expected_.store(process, reference.page, in(frame));
  return std::nullopt;
}

std::optional<std::string> Checker::compare(const Process& process, Page page, Frame frame, const Version& wanted) {
  const Version& found = in(frame);
  const bool is_same_page = expected_.is_same_page(process, found, wanted);
  if (is_same_page && found.store == wanted.store) return std::nullopt;
  const std::string holds = is_same_page
                                ? fmt::format("version {} of it and not version {}", found.store, wanted.store)
                                : fmt::format("another page ({:#x} of {} {})", number(found.origin.page),
                                              found.file != 0 ? "the file that is memory object" : "memory object",
                                              number(found.origin.space));
  return fmt::format("to page {:#x} reached frame {}, which holds {}", number(page), number(frame), holds);
}

void Checker::fail(const Process& process, const std::string& what) const {
  throw RunError(fmt::format("check failed at {}: process {}: {}", format_duration(platform_.now()),
                             quote(process.program.name), what));
}

Version& Checker::in(Frame frame) { return frames_[Page{number(frame)}]; }

void Checker::initialise(Frame frame, PageId page, std::string_view file) {
  in(frame) = {file.empty() ? 0 : expected_.file_named(file), page, 0};
}

void Checker::overwrite(Frame frame, Page page, std::string_view file) {
  expected_.store_in_file(in(frame) = {expected_.file_named(file), {Space{}, page}, ++stores_});
}

void Checker::copy(Frame from, Frame to) {
  const Version version = in(from);
  in(to) = version;
}

void Checker::begin_write(Frame frame, Slot slot) { writing_.emplace(slot, in(frame)); }

void Checker::end_write(Slot slot) { slots_[slot] = writing_.extract(writing_.lower_bound(slot)).mapped(); }

void Checker::end_read(Slot slot, Frame frame) { in(frame) = slots_[slot]; }

}  // namespace pagelab
