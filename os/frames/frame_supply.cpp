#include "os/frames/frame_supply.h"

namespace pagelab {

std::optional<Frame> FrameSupply::take(Process& process, PageId incoming) {
  const Pool& pool = *process.pool;
  const bool has_room = memory_.is_global() || pool.size() < pool.quota();
  if (has_room && memory_.frames.free() > 0) return memory_.frames.take_free();
  if (has_room && memory_.frames.laundering() > 0) return std::nullopt;  // one will be free sooner than a victim's

  const std::optional<Frame> victim = find_victim(process, incoming);
  if (!victim) return std::nullopt;
  ++replacements_;
  if (memory_.evict(*victim)) memory_.io.write(*victim);
  memory_.frames.forget_page(*victim);
  return victim;
}

std::optional<Frame> FrameSupply::find_victim(Process& process, PageId incoming) {
  Pool& pool = *process.pool;
  if (memory_.is_global() || pool.size() >= pool.quota()) return pool.pick_victim(incoming, process);

  // It is owed a frame. With more processes than frames, or more working sets than fit, none may be due to it.
  if (const auto victim = victim_over_quota(process)) return victim;
  return pool.size() > 0 ? pool.pick_victim(incoming, process) : victim_anywhere(process);
}

std::optional<Frame> FrameSupply::victim_over_quota(Process& payer) {
  std::vector<Pool*>& pools = memory_.overfull;
  for (std::size_t i = pools.size(); i-- > 0;) {
    if (pools[i]->size() <= pools[i]->quota()) {
      pools[i]->is_listed = false;
      pools.erase(pools.begin() + static_cast<std::ptrdiff_t>(i));
    } else if (const auto victim = pools[i]->pick_victim(std::nullopt, payer)) {
      return victim;
    }
  }
  return std::nullopt;
}

/// Asks the pools in turn, by going round the frames.
std::optional<Frame> FrameSupply::victim_anywhere(Process& payer) {
  const std::uint64_t frames = memory_.frames.ever_used();
  for (std::uint64_t tried = 0; tried < frames; ++tried) {
    cursor_ = static_cast<std::uint32_t>((cursor_ + 1) % frames);
    const FrameRecord& record = memory_.frames[Frame{cursor_}];
    if (!record.in_policy || !record.pool->evictable(record.in_pool)) continue;
    if (const auto victim = record.pool->pick_victim(std::nullopt, payer)) return victim;
  }
  return std::nullopt;
}

/// Evicts what `pick` gives until it gives nothing, and then writes the dirty pages together.
template <class Pick>
void FrameSupply::evict_while(Pick pick) {
  clean_.clear();
  dirty_.clear();
  while (const std::optional<Frame> victim = pick()) (memory_.evict(*victim) ? dirty_ : clean_).push_back(*victim);
  if (!clean_.empty() || !dirty_.empty()) memory_.launder(clean_, dirty_);
}

void FrameSupply::trim(Process& process, std::uint64_t pages) {
  Pool& pool = *process.pool;
  evict_while([&] { return pool.size() > pages ? pool.pick_victim(std::nullopt, process) : std::nullopt; });
}

void FrameSupply::refill(Process& cause) {
  evict_while([&]() -> std::optional<Frame> {
    if (available() + clean_.size() + dirty_.size() >= platform_.config.free_high) return std::nullopt;
    const std::optional<Frame> victim = victim_over_quota(cause);
    return victim ? victim : cause.pool->pick_victim(std::nullopt, cause);
  });
  replacements_ += clean_.size() + dirty_.size();
}

}  // namespace pagelab
