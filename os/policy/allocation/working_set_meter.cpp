#include "os/policy/allocation/working_set_meter.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/errors.h"
#include "base/names.h"
#include "base/units.h"
#include "hw/disk/service_model.h"

namespace pagelab {
namespace {

std::uint64_t references_in(Duration time, double picoseconds_each) {
  return static_cast<std::uint64_t>(
      std::clamp(std::round(static_cast<double>(time.count()) / picoseconds_each), 1.0, 1e18));
}

}  // namespace

Window Window::from(Options& options, const HardwareConfig& hardware) {
  const std::optional<std::string> text = options.text("window");
  Window window{.ticks = options.count("ticks", 0, 1, 64)};
  if (text && window.ticks > 0) throw InputError(fmt::format("{}: give window or ticks, not both", options.name()));
  if (window.ticks > 0) return window;
  const Duration reference = hardware.cpu.instruction_time + hardware.tlb.latency + hardware.memory.latency;
  if (!text || same_name(*text, "auto")) {
    return {.references_per_page = static_cast<std::uint64_t>(
                std::clamp(nominal_read_time(hardware) / reference, std::int64_t{2}, std::int64_t{1} << 30))};
  }
  const Extent extent = at_place("window", [&] { return parse_extent(*text, hardware.cpu.cycle); });
  if (const auto* time = std::get_if<Duration>(&extent)) window.time = *time;
  if (const auto* references = std::get_if<std::uint64_t>(&extent)) window.references = *references;
  if (window.references == 0 && window.time == Duration{})
    throw InputError("window: a window of 0 holds no page; give a longer one");
  if (window.references == 0) window.references = references_in(window.time, static_cast<double>(reference.count()));
  return window;
}

std::vector<Page> WorkingSetMeter::pages() const {
  std::vector<Page> pages;
  for (const Node* node = ring_.older; node != &ring_; node = node->older) pages.push_back(node->page);
  return pages;
}

/// Only each page's last use in the batch moves it in the order.
void WorkingSetMeter::observe(std::span<const Reference> references, std::span<const Weight> weights) {
  std::uint64_t now = now_;
  for (std::size_t i = 0; i < references.size(); ++i) {
    Node& node = node_of(references[i].page);
    node.last_use = now += weights.empty() ? 1 : weights[i].references;
    if (!node.is_touched) [[unlikely]]
      touched_.emplace_back(&node)->is_touched = true;
  }
  now_ = now;
  std::ranges::sort(touched_, {}, &Node::last_use);
  for (Node* node : touched_) make_newest(*node);
  touched_.clear();
}

void WorkingSetMeter::admit(Page page) {
  node_of(page).last_use = now_ + 1;
  make_newest(node_of(page));
}

inline WorkingSetMeter::Node& WorkingSetMeter::node_of(Page page) {
  Node*& recent = recent_[(number(page) ^ number(page) >> 10) % recent_.size()];
  if (recent == nullptr || recent->page != page) [[unlikely]] {
    recent = &nodes_[page];
    recent->page = page;
  }
  return *recent;
}

void WorkingSetMeter::make_newest(Node& node) {
  node.is_touched = false;
  if (node.older == nullptr) {
    ++size_;
    node.is_shared = is_shared_ && is_shared_(node.page);
    shared_size_ += node.is_shared ? 1 : 0;
  } else {
    node.older->newer = node.newer;
    node.newer->older = node.older;
  }
  node.older = ring_.older;
  node.newer = &ring_;
  ring_.older->newer = &node;
  ring_.older = &node;
}

void WorkingSetMeter::unshare(Page page) {
  if (shared_size_ > 0 && std::exchange(nodes_[page].is_shared, false)) --shared_size_;
}

void WorkingSetMeter::on_tick(ProcessTime time) {
  if (window_.time > Duration{} && time.references > 0) {
    window_.references = references_in(window_.time, ratio(time.cpu.count(), time.references));
  }
  if (window_.ticks == 0) return;
  ticks_.push_back(time.references);
  for (; ticks_.size() > window_.ticks; ticks_.pop_front()) passed_ = ticks_.front();
}

/// The window in references, or 0 where ticks move it.
std::uint64_t WorkingSetMeter::span() const {
  return window_.references + window_.references_per_page * std::max<std::uint64_t>(size_, 1);
}

std::uint64_t WorkingSetMeter::quiet_for() const {
  if (span() == 0) return UINT64_MAX;
  const std::uint64_t leaves_at = (size_ == 0 ? now_ : ring_.newer->last_use) + span();
  return leaves_at > now_ ? leaves_at - now_ : 1;
}

void WorkingSetMeter::expire(std::vector<Page>& expired) {
  const auto is_outside = [&](const Node& node) {
    return span() > 0 ? node.last_use + span() <= now_ : node.last_use <= passed_;
  };
  while (size_ > 0 && is_outside(*ring_.newer)) {
    Node& oldest = *ring_.newer;
    ring_.newer = oldest.newer;
    oldest.newer->older = &ring_;
    oldest.older = nullptr;
    --size_;
    unshare(oldest.page);
    expired.push_back(oldest.page);
  }
}

}  // namespace pagelab
