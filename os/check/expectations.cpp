#include "os/check/expectations.h"

namespace pagelab {
namespace {

constexpr auto kNothingToDo = [](const auto& /*split*/) {};

}  // namespace

Expectations::Expectations(const std::deque<Process>& processes, PageSize page_size)
    : page_size_(page_size), views_(processes.size()), objects_(1) {
  std::map<std::size_t, std::uint32_t> families;
  for (const Process& process : processes) {
    View& view = views_[number(process.id)];
    view.is_alone = process.program.share == Share::none;
    if (process.program.share != Share::all) continue;
    std::uint32_t& object = families[process.program.family];
    if (object == 0) object = new_object();
    view.regions.add(kAllPages, {.object = object, .is_shared = true});
  }
}

std::uint32_t Expectations::new_object() {
  objects_.emplace_back();
  return static_cast<std::uint32_t>(objects_.size() - 1);
}

std::uint32_t Expectations::file_named(std::string_view name) {
  const auto known = files_.find(name);
  return known != files_.end() ? known->second : files_.emplace(name, new_object()).first->second;
}

Version Expectations::at(const Process& process, Page page) {
  const View& view = views_[number(process.id)];
  if (const Version* own = view.own.find(page); own != nullptr && own->store != Version::kNothing) return *own;
  const auto* region = view.regions.find(page);
  if (region == nullptr || region->value.object == 0) return {0, {process.id, page}, 0};
  const Backing& backing = region->value;
  const Page index = page + backing.shift;
  return {backing.is_file ? backing.object : 0, {process.id, index}, objects_[backing.object][index]};
}

/// Anonymous pages that no one has stored to are all alike, so after a move it cannot be said which one belongs where.
bool Expectations::is_same_page(const Process& process, const Version& found, const Version& wanted) const {
  const View& view = views_[number(process.id)];
  if (found.file != wanted.file) return false;
  if (found.file != 0) return found.origin.page == wanted.origin.page;
  if (found.origin.space == kZerosSpace) return wanted.store == 0;
  if (view.is_alone) return found.origin == wanted.origin;
  return found.origin.page == wanted.origin.page || view.has_moved_pages;
}

void Expectations::store(const Process& process, Page page, const Version& version) {
  View& view = views_[number(process.id)];
  const auto* region = view.regions.find(page);
  if (region != nullptr && region->value.is_shared) {
    objects_[region->value.object][page + region->value.shift] = version.store;
  } else {
    view.own[page] = version;
  }
}

void Expectations::follow(const Process& process, const Event& call) {
  using Kind = Event::Kind;
  View& view = views_[number(process.id)];
  view.is_alone = false;
  const PageRange range = call.kind == Kind::exec ? kAllPages : pages_given_up(call.start, call.length, page_size_);
  if (call.kind == Kind::discard || call.kind == Kind::unmap || call.kind == Kind::exec) discard(view, range);
  if (call.kind == Kind::unmap || call.kind == Kind::exec) view.regions.take(range, kNothingToDo);
  if (call.kind == Kind::map) map(view, call);
  if (call.kind == Kind::remap) remap(view, call);
  if (call.kind == Kind::fork) copy(view, views_[number((*process.program.relatives)[number(call.child)])]);
}

void Expectations::map(View& view, const Event& call) {
  if (!std::exchange(view.has_mapped, true)) discard(view, kAllPages);
  const PageRange range = pages_touched(number(call.start), call.length, page_size_);
  Backing backing{.is_file = !call.file.empty(), .is_shared = call.shared};
  if (backing.is_file) {
    backing.object = file_named(call.file);
    backing.shift = number(page_size_.page_of(Address{number(call.offset)})) - number(range.first);
  } else if (call.shared) {
    backing.object = new_object();
  }
  for (const PageRange gap : view.regions.gaps_in(range)) view.regions.add(gap, backing);
}

void Expectations::remap(View& view, const Event& call) {
  const PageRange range = pages_given_up(call.start, call.length, page_size_);
  const std::uint64_t shift = number(page_size_.page_of(call.destination)) - number(page_size_.page_of(call.start));
  std::map<Page, Version> moved;
  view.own.for_each_in(range, [&](Page page, Version& version) { moved[page + shift] = std::exchange(version, {}); });
  discard(view, range.shifted(shift));
  for (const auto& [page, version] : moved) view.own[page] = version;
  view.has_moved_pages = true;

  const auto regions = view.regions.take(range, kNothingToDo);
  view.regions.take(range.shifted(shift), kNothingToDo);
  for (auto [from, backing] : regions) {
    backing.shift -= shift;
    view.regions.add(from.shifted(shift), backing);
  }
  if (!view.has_mapped) return;
  const PageRange destination = pages_touched(number(call.destination), call.length, page_size_);
  for (const PageRange gap : view.regions.gaps_in(destination)) view.regions.add(gap, {});
}

void Expectations::copy(const View& parent, View& child) {
  child = {parent.regions, {}, parent.has_mapped, parent.has_moved_pages, false};
  parent.own.for_each([&](Page page, const Version& version) { child.own[page] = version; });
}

void Expectations::discard(View& view, PageRange range) {
  view.own.for_each_in(range, [](Page /*page*/, Version& version) { version = {}; });
}

}  // namespace pagelab
