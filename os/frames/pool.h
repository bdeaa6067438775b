#pragma once

#include <pagelab/policy.h>

#include "os/frames/frame_table.h"
#include "os/policy/replacement/scanning.h"

namespace pagelab {

class Mapper;
class Oracle;
class PagingIo;
struct Platform;

/// The frames among which one policy chooses: all of them under global replacement, or one process's.
///
/// The policy sees this as its Frames, in the pool's own dense numbering. The other methods take machine frames.
/// A page's R and M here are the OR over its mappings, and outlast them.
class Pool final : public Frames, public PageFacts {
 public:
  struct Services {
    Platform& platform;
    FrameTable& frames;
    Mapper& mapper;
    PagingIo& io;
    Oracle& oracle;
  };

  /// `is_global` makes the two numberings the same.
  Pool(const Services& services, bool is_global) : services_(services), is_global_(is_global) {}

  /// A pool that is given no policy holds pages that never leave.
  void start_policy(std::uint64_t quota, std::uint64_t seed);
  bool has_policy() const { return policy_ != nullptr; }

  std::uint64_t size() const { return size_; }
  std::uint64_t quota() const { return quota_; }
  std::uint64_t least_quota() const { return least_quota_; }  ///< of those above 0; this and the next are 0 before any
  std::uint64_t most_quota() const { return most_quota_; }
  void set_quota(std::uint64_t quota);
  const Needs& needs() const { return needs_; }

  /// The frame counts against the quota from add() on. The policy learns of it only from introduce().
  void add(Frame frame);
  void introduce(Frame frame, Arrival arrival);
  void remove(Frame frame);

  /// Moves a frame here from its pool, with its bits.
  void take_over(Frame frame);

  /// Has the policy choose a victim, at the price of its scan. evict() must follow.
  std::optional<Frame> pick_victim(std::optional<PageId> incoming, Process& payer);
  void evict(Frame frame);

  /// The policy, if it can reclaim by passes; else null.
  ScanningPolicy* scanner() const { return scanner_; }

  /// Has it make the next step of a pass, at the price of its scan. Returns whether the pass goes on.
  bool scan(ReclaimPass& pass, PageOut& page_out, Process& payer);

  /// A page that is mapped nowhere is being written, so it is clean, and not evictable for now.
  void note_page_out(Frame frame);

  /// A call has read or written the page.
  void use_by_call(Frame frame, bool modified);

  void mark(Frame frame, bool modified);
  void use(Frame frame) { policy_->on_use(services_.frames[frame].in_pool); }
  void use_all(std::span<const Frame> in_pool) { policy_->on_uses(in_pool); }
  void tick();

  bool is_dirty(const FrameRecord& record) const { return modified(record.in_pool); }

  /// To be called when the frame's pins or writes go to or from zero.
  void update_pinned(const FrameRecord& record) {
    set_bit(record.in_pool, kPinned, record.pins > 0 || record.writes > 0);
  }

  void clear_referenced(Frame in_pool) override;
  void start_write(Frame in_pool) override;
  ProcessTime owner_time(Frame in_pool) const override;
  std::optional<std::uint64_t> next_use(Frame in_pool) override;
  std::uint64_t rank(PageId page) override;

  bool is_file(Frame in_pool) const override { return record_of(in_pool).page->object->is_file(); }
  bool is_code(Frame in_pool) const override { return record_of(in_pool).page->object->is_code; }
  bool is_mapped(Frame in_pool) const override { return !record_of(in_pool).mappings.empty(); }
  PageId page_in(Frame in_pool) const override { return record_of(in_pool).page->id(); }
  bool came_by_call(Frame in_pool) const override { return record_of(in_pool).came_by_call; }
  void append_neighbours(Frame in_pool, std::uint64_t pages, std::vector<Frame>& frames) const override;
  void prefetch(std::span<const Frame> in_pool) const override;
  bool is_large() const override { return size_ * sizeof(FrameRecord) > kHostNearCache; }

 private:
  Frame machine_frame(Frame in_pool) const { return is_global_ ? in_pool : members_[number(in_pool)]; }
  const FrameRecord& record_of(Frame in_pool) const { return services_.frames[machine_frame(in_pool)]; }
  void set_bit(Frame in_pool, std::uint8_t bit, bool value) {
    std::uint8_t& bits = bits_[number(in_pool)];
    bits = value ? bits | bit : bits & static_cast<std::uint8_t>(~bit);
  }

  void vacate(FrameRecord& record);
  std::uint64_t charge_scan(std::uint64_t at_least);

  Services services_;
  bool is_global_;
  std::unique_ptr<Policy> policy_;
  ScanningPolicy* scanner_ = nullptr;
  Needs needs_;
  std::uint64_t size_ = 0;
  std::uint64_t known_ = 0;  ///< to the policy
  std::uint64_t quota_ = 0;
  std::uint64_t least_quota_ = 0;
  std::uint64_t most_quota_ = 0;
  std::vector<Frame> members_;
  std::vector<Frame> vacant_;
};

}  // namespace pagelab
