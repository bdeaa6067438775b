#include "os/frames/pool.h"

#include <fmt/format.h>

#include <utility>

#include "os/policy/oracle.h"
#include "os/policy/replacement/policies.h"
#include "os/storage/paging_io.h"
#include "os/vm/mapper.h"

namespace pagelab {

void Pool::start_policy(std::uint64_t quota, std::uint64_t seed) {
  set_quota(quota);
  policy_ = make_policy(services_.platform.config.policy, *this, seed);
  scanner_ = dynamic_cast<ScanningPolicy*>(policy_.get());
  needs_ = policy_->needs();
}

void Pool::set_quota(std::uint64_t quota) {
  quota_ = quota;
  if (quota > 0 && (least_quota_ == 0 || quota < least_quota_)) least_quota_ = quota;
  most_quota_ = std::max(most_quota_, quota);
  const std::size_t capacity = std::max<std::uint64_t>(quota, 1);
  if (std::exchange(capacity_, capacity) != capacity && policy_) policy_->on_resize();
}

void Pool::add(Frame frame) {
  FrameRecord& record = services_.frames[frame];
  if (is_global_) {
    record.in_pool = frame;
  } else if (vacant_.empty()) {
    record.in_pool = Frame{static_cast<std::uint32_t>(members_.size())};
    members_.push_back(frame);
  } else {
    record.in_pool = vacant_.back();
    vacant_.pop_back();
    members_[number(record.in_pool)] = frame;
  }
  if (number(record.in_pool) >= bits_.size()) bits_.resize(number(record.in_pool) + 1);
  bits_[number(record.in_pool)] = 0;
  record.pool = this;
  update_pinned(record);
  ++size_;
}

void Pool::introduce(Frame frame, Arrival arrival) {
  if (!policy_) return;
  FrameRecord& record = services_.frames[frame];
  record.in_policy = true;
  ++known_;
  policy_->on_load(record.in_pool, record.page->id(), arrival);
}

void Pool::remove(Frame frame) {
  FrameRecord& record = services_.frames[frame];
  if (record.in_policy) policy_->on_remove(record.in_pool);
  vacate(record);
}

void Pool::evict(Frame frame) {
  FrameRecord& record = services_.frames[frame];
  policy_->on_evict(record.in_pool);
  vacate(record);
}

void Pool::vacate(FrameRecord& record) {
  if (!is_global_) vacant_.push_back(record.in_pool);
  known_ -= record.in_policy ? 1 : 0;
  record.in_policy = false;
  record.pool = nullptr;
  --size_;
}

void Pool::take_over(Frame frame) {
  FrameRecord& record = services_.frames[frame];
  const std::uint8_t bits = record.pool->bits_[number(record.in_pool)];
  record.pool->remove(frame);
  add(frame);
  bits_[number(record.in_pool)] = bits;
}

std::optional<Frame> Pool::pick_victim(std::optional<PageId> incoming, Process& payer) {
  if (known_ == 0) return std::nullopt;
  const std::optional<Frame> victim = policy_->pick_victim(incoming);
  payer.count(Count::pages_scanned, charge_scan(victim ? 1 : 0));
  if (!victim) return std::nullopt;
  const bool is_known = number(*victim) < bits_.size() && services_.frames[machine_frame(*victim)].pool == this &&
                        services_.frames[machine_frame(*victim)].in_policy;
  if (!is_known || !evictable(*victim)) {
    throw RunError(fmt::format("policy {} picked frame {}, which {}", services_.platform.config.policy, number(*victim),
                               is_known ? "is not evictable" : "holds none of its pages"));
  }
  return machine_frame(*victim);
}

bool Pool::scan(ReclaimPass& pass, PageOut& page_out, Process& payer) {
  const bool goes_on = scanner_->scan(pass, page_out);
  payer.count(Count::pages_scanned, charge_scan(0));
  return goes_on;
}

void Pool::note_page_out(Frame frame) {
  const Frame in_pool = services_.frames[frame].in_pool;
  set_bit(in_pool, kModified, false);
  set_bit(in_pool, kPinned, true);
}

void Pool::use_by_call(Frame frame, bool modified) {
  const FrameRecord& record = services_.frames[frame];
  if (scanner_ == nullptr) {
    if (record.in_policy && needs_.uses) use(frame);
    return mark(frame, modified);
  }
  if (modified) set_bit(record.in_pool, kModified, true);
  if (!record.in_policy) introduce(frame, Arrival::demand);
  scanner_->on_call(record.in_pool);
}

void Pool::mark(Frame frame, bool modified) {
  const FrameRecord& record = services_.frames[frame];
  std::uint8_t& bits = bits_[number(record.in_pool)];
  const auto marked = static_cast<std::uint8_t>(bits | kReferenced | (modified ? kModified : 0));
  if (std::exchange(bits, marked) != marked && needs_.marks && record.in_policy) policy_->on_mark(record.in_pool);
}

void Pool::tick() {
  policy_->on_tick();
  charge_scan(0);
}

std::uint64_t Pool::charge_scan(std::uint64_t at_least) {
  const std::uint64_t pages = std::max(std::exchange(examined_, 0), at_least);
  services_.platform.spend(services_.platform.config.scan_cost * static_cast<std::int64_t>(pages));
  return pages;
}

void Pool::clear_referenced(Frame in_pool) {
  if (!referenced(in_pool)) return;
  set_bit(in_pool, kReferenced, false);
  services_.mapper.clear_referenced(machine_frame(in_pool));
}

void Pool::start_write(Frame in_pool) {
  const Frame frame = machine_frame(in_pool);
  set_bit(in_pool, kModified, false);
  services_.mapper.clear_modified(frame);
  services_.io.write(frame);
  update_pinned(services_.frames[frame]);
}

ProcessTime Pool::owner_time(Frame in_pool) const { return record_of(in_pool).owner->time(); }

/// A process's own pool counts on that process's clock, so that what the others do changes nothing.
std::optional<std::uint64_t> Pool::next_use(Frame in_pool) {
  const auto distance = services_.oracle.distance_to_next_use(*record_of(in_pool).page);
  if (!distance) return std::nullopt;
  return (is_global_ ? services_.oracle.now() : Oracle::now_of(*record_of(in_pool).owner)) + *distance;
}

std::uint64_t Pool::rank(PageId page) { return services_.oracle.rank(page); }

void Pool::append_neighbours(Frame in_pool, std::uint64_t pages, std::vector<Frame>& frames) const {
  if (!is_mapped(in_pool)) return;
  const Mapping& mapping = record_of(in_pool).mappings.oldest();
  const AddressSpace& space = mapping.process->space;
  const PageRange bounds = space.neighbourhood_of(mapping.page);
  const std::uint64_t centred = number(mapping.page) - std::min(number(mapping.page), pages / 2);
  const Page first =
      std::max(bounds.first, Page{std::min(centred, number(bounds.end) - std::min(bounds.size(), pages))});
  const PageRange range = bounds.within({first, first + pages});
  // All the entries are read before any record is, and with no branch on them, so that the host's waits overlap.
  const std::size_t start = frames.size();
  std::size_t end = start;
  frames.resize(start + range.size());
  for (Page page = range.first; page < range.end; page = page + 1) {
    if (const PageTableEntry* entry = space.table.find(page)) {
      frames[end] = entry->frame;
      end += entry->mapped ? 1 : 0;
    }
  }
  std::size_t kept = start;
  for (std::size_t i = start; i < end; ++i) {
    const FrameRecord& record = services_.frames[frames[i]];
    if (record.pool == this && record.in_policy) frames[kept++] = record.in_pool;
  }
  frames.resize(kept);
}

/// The frames' records come first, and lead on to their pages and entries.
void Pool::prefetch(std::span<const Frame> in_pool) const {
  for (const Frame frame : in_pool) services_.frames.prefetch(machine_frame(frame));
  for (const Frame frame : in_pool) {
    __builtin_prefetch(record_of(frame).page);
    __builtin_prefetch(record_of(frame).mappings.oldest().entry);
  }
}

}  // namespace pagelab
