#include "os/allocation/working_set_meter.h"

#include <fmt/format.h>

#include <utility>

#include "base/errors.h"
#include "base/names.h"
#include "base/units.h"
#include "hw/disk/service_model.h"

namespace pagelab {

Window Window::from(Options& options, const HardwareConfig& hardware) {
  const std::optional<std::string> text = options.text("window");
  Window window{.ticks = options.count("ticks", 0, 1, 64)};
  if (text && window.ticks > 0) throw InputError(fmt::format("{}: give window or ticks, not both", options.name()));
  if (window.ticks > 0) return window;
  if (!text || same_name(*text, "auto")) {
    const Duration reference = hardware.cpu.instruction_time + hardware.tlb.latency + hardware.memory.latency;
    return {.references_per_page = static_cast<std::uint64_t>(
                std::clamp(nominal_read_time(hardware) / reference, std::int64_t{2}, std::int64_t{1} << 30))};
  }
  const Extent extent = at_place("window", [&] { return parse_extent(*text, hardware.cpu.cycle); });
  if (const auto* time = std::get_if<Duration>(&extent)) window.time = *time;
  if (const auto* references = std::get_if<std::uint64_t>(&extent)) window.references = *references;
  if (window.references == 0 && window.time == Duration{})
    throw InputError("window: a window of 0 holds no page; give a longer one");
  return window;
}

std::vector<Page> WorkingSetMeter::pages() const {
  std::vector<Page> pages;
  for (const Node* node = ring_.older; node != &ring_; node = node->older) pages.push_back(node->page);
  return pages;
}

void WorkingSetMeter::observe(std::span<const Reference> references) {
  for (const Reference& reference : references) touch(reference.page, ++now_);
}

void WorkingSetMeter::touch(Page page, std::uint64_t when) {
  Node*& recent = recent_[number(page) % recent_.size()];
  if (recent == nullptr || recent->page != page) {
    recent = &nodes_[page];
    recent->page = page;
  }
  Node& node = *recent;
  node.last_use = when;
  if (node.older == nullptr) {
    ++size_;
    node.is_shared = is_shared_ && is_shared_(page);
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
  if (span() > 0) return;
  ticks_.push_back(time);
  const auto is_outside = [&](const ProcessTime& tick) {
    return window_.ticks > 0 ? ticks_.size() > window_.ticks : time.cpu - tick.cpu >= window_.time;
  };
  for (; !ticks_.empty() && is_outside(ticks_.front()); ticks_.pop_front()) passed_ = ticks_.front().references;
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
