#include "lab/classroom/translation/resident_pages.h"

#include <pagelab/error.h>

#include <algorithm>
#include <utility>

#include "os/policy/replacement/policies.h"

namespace pagelab {

ResidentPages::ResidentPages(const Scenario& scenario, std::size_t capacity, std::span<const AddressUse> uses,
                             PageTable& table, Translator& mmu)
    : table_(table), mmu_(mmu), has_software_bits_(scenario.hardware.page_table.rm_bits == DoneBy::software) {
  capacity_ = capacity;
  policy_ = make_policy(scenario.kernel.policy, *this, scenario.seed);
  needs_ = policy_->needs();
  for (std::size_t time = 0; time < uses.size(); ++time) {
    const Page page = scenario.hardware.memory.page_size.page_of(uses[time].address);
    if (needs_.future) times_of_use_[page].push_back(time);
    if (needs_.profile) profile_.count({Space{0}, page});
  }
}

/// With R and M in software, an entry starts absent and read-only, so that the first use and the first store trap.
void ResidentPages::map(Page page, Frame frame) {
  PageTableEntry& entry = table_.make(page);
  entry.frame = frame;
  entry.mapped = true;
  entry.present = entry.writable = !has_software_bits_;
}

void ResidentPages::set_bits(Page page, bool modified) {
  PageTableEntry& entry = *table_.find(page);
  entry.present = entry.referenced = true;
  if (modified) entry.writable = entry.modified = true;
}

void ResidentPages::introduce(Page page) {
  if (!vacant_) {
    vacant_ = static_cast<Frame>(pages_.size());
    pages_.emplace_back();
    bits_.emplace_back();
  }
  const Frame seat = seats_[page] = *vacant_;
  vacant_.reset();
  pages_[number(seat)] = page;
  bits_[number(seat)] = bits_at(seat);
  policy_->on_load(seat, {Space{0}, page}, Arrival::demand);
}

void ResidentPages::note_use(Page page) {
  const Frame seat = seats_.at(page);
  if (needs_.uses) policy_->on_use(seat);
  const bool is_marked = std::exchange(bits_[number(seat)], bits_at(seat)) != bits_at(seat);
  if (is_marked && needs_.marks) policy_->on_mark(seat);
}

std::uint8_t ResidentPages::bits_at(Frame seat) const {
  const PageTableEntry& entry = entry_at(seat);
  return (entry.referenced ? kReferenced : 0) | (entry.modified ? kModified : 0);
}

ResidentPages::Victim ResidentPages::evict_for(Page incoming) {
  for (std::size_t cleaned = SIZE_MAX; !vacant_ && cleaned != cleaned_.size();) {
    cleaned = cleaned_.size();  // a policy that has started a write picks again once it is over
    vacant_ = policy_->pick_victim(PageId{Space{0}, incoming});
  }
  if (!vacant_ || number(*vacant_) >= pages_.size())
    throw RunError("the policy picked no page that can leave; try it with check_policy()");
  examined_ = std::max<std::uint64_t>(examined_, 1);
  policy_->on_evict(*vacant_);
  PageTableEntry& entry = entry_at(*vacant_);
  const Victim victim{pages_[number(*vacant_)], entry.frame, entry.modified};
  entry.mapped = entry.present = entry.writable = entry.referenced = entry.modified = false;
  mmu_.invalidate(Asid{}, victim.page);
  seats_.erase(victim.page);
  return victim;
}

void ResidentPages::tick() {
  if (needs_.ticks) policy_->on_tick();
}

std::uint64_t ResidentPages::take_examined() { return std::exchange(examined_, 0); }

std::vector<Page> ResidentPages::take_cleaned() { return std::exchange(cleaned_, {}); }

/// The TLB must forget the page too, or the next use would not set R again.
void ResidentPages::clear_referenced(Frame seat) {
  if (!referenced(seat)) return;
  bits_[number(seat)] &= ~kReferenced;
  entry_at(seat).referenced = false;
  entry_at(seat).present = !has_software_bits_;
  mmu_.invalidate(Asid{}, pages_[number(seat)]);
}

void ResidentPages::start_write(Frame seat) {
  if (!modified(seat)) throw RunError("the policy wrote a clean page; try it with check_policy()");
  bits_[number(seat)] &= ~kModified;
  entry_at(seat).modified = false;
  entry_at(seat).writable = !has_software_bits_;
  mmu_.invalidate(Asid{}, pages_[number(seat)]);
  cleaned_.push_back(pages_[number(seat)]);
}

std::optional<std::uint64_t> ResidentPages::next_use(Frame seat) {
  const std::vector<std::uint64_t>& times = times_of_use_[pages_[number(seat)]];
  const auto next = std::ranges::lower_bound(times, time_.references);
  return next == times.end() ? std::nullopt : std::optional(*next);
}

}  // namespace pagelab
