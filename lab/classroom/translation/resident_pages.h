#pragma once

#include <pagelab/policy.h>

#include <map>

#include "hw/mmu/translator.h"
#include "lab/classroom/translation/translation.h"
#include "os/policy/replacement/foresight.h"

namespace pagelab {

/// The one process's pages in memory: it keeps their page-table entries, and hosts the policy that picks among them.
/// The policy numbers them densely, in the order in which their frames were taken. Those numbers are called seats here.
class ResidentPages final : public Frames {
 public:
  ResidentPages(const Scenario& scenario, std::size_t capacity, std::span<const AddressUse> uses, PageTable& table,
                Translator& mmu);

  /// Puts the page in the table. The policy learns of it at introduce(), once its first reference has completed.
  void map(Page page, Frame frame);
  void introduce(Page page);

  /// Tells the policy of a completed reference, and of the bits that it set.
  void note_use(Page page);

  /// Sets R, and M for a store, as the kernel does on a machine whose MMU cannot.
  void set_bits(Page page, bool modified);

  struct Victim {
    Page page;
    Frame frame;
    bool modified;
  };
  Victim evict_for(Page incoming);

  void tick();
  void set_time(ProcessTime time) { time_ = time; }

  /// What the policy has done since the last call: the pages that it has looked at, and those that it has cleaned.
  std::uint64_t take_examined();
  std::vector<Page> take_cleaned();

  void clear_referenced(Frame seat) override;
  void start_write(Frame seat) override;
  ProcessTime owner_time(Frame /*seat*/) const override { return time_; }
  std::optional<std::uint64_t> next_use(Frame seat) override;
  std::uint64_t rank(PageId page) override { return profile_.rank(page); }

 private:
  PageTableEntry& entry_at(Frame seat) const { return *table_.find(pages_[number(seat)]); }
  std::uint8_t bits_at(Frame seat) const;

  PageTable& table_;
  Translator& mmu_;
  bool has_software_bits_;
  std::unique_ptr<Policy> policy_;
  Needs needs_;
  std::vector<Page> pages_;  ///< by seat
  std::map<Page, Frame> seats_;
  std::optional<Frame> vacant_;  ///< the last victim's seat, until the page that it made room for takes it
  std::vector<Page> cleaned_;
  ProcessTime time_;
  std::map<Page, std::vector<std::uint64_t>> times_of_use_;
  Profile profile_;
};

}  // namespace pagelab
