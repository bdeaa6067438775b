#include "workloads/traces/events/checker.h"

#include <fmt/format.h>
#include <bit>
#include <memory>

#include "base/errors.h"
#include "base/limits.h"
#include "base/names.h"
#include "base/units.h"

namespace pagelab {
namespace {

constexpr Bytes kLongestTransfer{std::uint64_t{1} << 40};

/// The last 4 KiB stay free, so that the end of a range can be rounded up.
void check_range(std::uint64_t start, Bytes length) {
  constexpr std::uint64_t kTop = 0 - number(EventFacts::kAlignment);
  if (length == Bytes{0}) throw InputError("the length is 0; give a length, or remove the event");
  if (start <= kTop && number(length) <= kTop - start) return;
  throw InputError(fmt::format("{} from {:#x} would end above {:#x}, which is the limit; lower the start or the length",
                               format_bytes(length), start, kTop));
}

}  // namespace

EventChecker::Process& EventChecker::process(Space space) {
  if (number(space) >= processes_.size()) processes_.resize(number(space) + 1);
  return processes_[number(space)];
}

std::string EventChecker::named(Space space) const {
  return "process " + printable(metadata_.process_ids[number(space)]);
}

void EventChecker::add_reference(Space space) {
  Process& own = process(space);
  own.is_active = true;
  if (own.exited_at == 0) return;
  throw InputError(fmt::format("{} has exited at {} {}; move this before the exit, or give it to another process",
                               named(space), place_name_, own.exited_at));
}

void EventChecker::add(const Event& event, std::uint64_t place) {
  using enum Event::Kind;
  add_reference(event.space);
  const bool has_addresses = event.kind == map || event.kind == unmap || event.kind == remap || event.kind == discard;
  const bool transfers = event.kind == read || event.kind == write;
  if (has_addresses) {
    check_range(number(event.start), event.length);
    note_alignment(number(event.start), "start", place);
  }
  if (event.kind == remap) {
    check_range(number(event.destination), event.length);
    note_alignment(number(event.destination), "destination", place);
  }
  if (transfers && event.file.empty()) throw InputError("the file has no name; give it one");
  if (transfers && event.length > kLongestTransfer) {
    throw InputError(fmt::format("one read or write moves at most {}; split it", format_bytes(kLongestTransfer)));
  }
  if (transfers || (event.kind == map && !event.file.empty())) {
    check_range(number(event.offset), event.length);
    if (event.kind == map) note_alignment(number(event.offset), "offset", place);
    Bytes& furthest = facts_.file_sizes[event.file];
    furthest = std::max(furthest, event.file_size.value_or(Bytes{number(event.offset) + number(event.length)}));
  }
  if (event.kind == compute && (event.instructions == 0 || event.instructions > limits::kReferences)) {
    throw InputError(fmt::format("compute takes 1 to {} instructions", format_count(limits::kReferences)));
  }
  if (event.kind == fork) add_fork(event, place);
  if (event.kind == wait) add_wait(event, place);
  if (event.kind == exit) process(event.space).exited_at = place;
  if (event.kind == fork || event.kind == exec || (has_addresses && event.kind != discard)) {
    process(event.space)
        .steps.push_back(
            {event.kind, event.child, number(event.start), number(event.length), number(event.destination), place});
  }
}

void EventChecker::add_fork(const Event& event, std::uint64_t place) {
  if (event.child == event.space) {
    throw InputError(fmt::format("{} exists already, so it cannot fork itself; give the child an id of its own",
                                 named(event.space)));
  }
  Process& child = process(event.child);
  if (child.parent) {
    throw InputError(fmt::format("{} is forked twice, first at {} {}; give each child an id of its own",
                                 named(event.child), place_name_, child.forked_at));
  }
  child.parent = event.space;
  child.forked_at = place;
}

void EventChecker::add_wait(const Event& event, std::uint64_t place) {
  Process& child = process(event.child);
  if (child.parent != event.space) {
    const bool is_known = child.parent || child.is_active;
    throw InputError(fmt::format("this wait can never end: {} is {} {}; wait only for a child, after its fork",
                                 named(event.child), is_known ? "not a child of" : "unknown to", named(event.space)));
  }
  if (child.awaited_at != 0) {
    throw InputError(fmt::format("this wait can never end: {} was waited for at {} {}; remove one of the two",
                                 named(event.child), place_name_, child.awaited_at));
  }
  child.awaited_at = place;
}

/// Which alignment is needed depends on the page size of a reading. So the first value of each lower one is kept.
void EventChecker::note_alignment(std::uint64_t value, std::string_view what, std::uint64_t place) {
  if (value % alignment_ == 0) return;
  alignment_ = std::uint64_t{1} << std::countr_zero(value);
  facts_.unaligned.push_back({Bytes{alignment_}, fmt::format("{} {}: the {} {:#x}", place_name_, place, what, value)});
}

void EventChecker::finish() {
  for (std::uint32_t i = 0; i < processes_.size(); ++i) {
    if (!processes_[i].parent) check_family(Space{i});
  }
  for (std::uint32_t i = 0; i < processes_.size(); ++i) {
    if (!processes_[i].is_reached) refuse_cycle(Space{i});
  }
  metadata_.events = std::move(facts_);
}

/// Follows a process and its descendants, depth first. A child shares its parent's regions until it changes them.
void EventChecker::check_family(Space root) {
  struct Visit {
    Process* process;
    std::shared_ptr<Ranges> regions;
    std::size_t done = 0;
  };
  std::vector<Visit> path{{&process(root), std::make_shared<Ranges>()}};
  while (!path.empty()) {
    Visit& visit = path.back();
    visit.process->is_reached = true;
    if (visit.done == visit.process->steps.size()) {
      path.pop_back();
      continue;
    }
    const Step& step = visit.process->steps[visit.done++];
    if (step.kind == Event::Kind::fork) {
      Visit child{&process(step.child), visit.regions};
      if (visit.done == visit.process->steps.size()) path.pop_back();
      path.push_back(std::move(child));
    } else if (step.kind == Event::Kind::exec) {
      visit.regions = std::make_shared<Ranges>();
    } else {
      if (visit.regions.use_count() > 1) visit.regions = std::make_shared<Ranges>(*visit.regions);
      apply(step, *visit.regions);
    }
  }
}

void EventChecker::apply(const Step& step, Ranges& regions) const {
  const std::uint64_t length = (step.length + alignment_ - 1) / alignment_ * alignment_;
  const auto refuse = [&](std::uint64_t start, const std::string& cause) {
    throw InputError(fmt::format("{} {}: {:#x} to {:#x} {}", place_name_, step.place, start, start + length, cause));
  };
  if (step.kind == Event::Kind::remap && !regions.covers(step.start, step.start + length)) {
    refuse(step.start, "is not all mapped, so it cannot move; map it first");
  }
  if (step.kind != Event::Kind::unmap) {
    const std::uint64_t start = step.kind == Event::Kind::remap ? step.destination : step.start;
    if (const Ranges::Range* other = regions.first_in(start, start + length)) {
      refuse(start, fmt::format("overlaps the region of {} {}; unmap that first, or choose other addresses",
                                place_name_, other->label));
    }
    regions.add(start, {start + length, step.place});
  }
  if (step.kind != Event::Kind::map) regions.remove(step.start, step.start + length);
}

/// Going up from a process that never starts leads into the cycle, in fewer steps than there are processes.
void EventChecker::refuse_cycle(Space descendant) {
  Space member = descendant;
  for (std::size_t i = 0; i < processes_.size(); ++i) member = process(member).parent.value_or(member);
  throw InputError(fmt::format("{} {}: {} is forked by its own descendant, so the forks form a cycle; remove this one",
                               place_name_, process(member).forked_at, named(member)));
}

std::vector<Space> EventChecker::idle_children() const {
  std::vector<Space> children;
  for (std::uint32_t i = 0; i < processes_.size(); ++i) {
    if (processes_[i].parent && !processes_[i].is_active) children.push_back(Space{i});
  }
  return children;
}

}  // namespace pagelab
