#include "lab/classroom/translation/translation.h"

#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <set>

#include "base/errors.h"
#include "lab/classroom/translation/resident_pages.h"
#include "lab/classroom/translation/stopwatch.h"

namespace pagelab {
namespace {

constexpr std::array<std::string_view, 3> kTlbNames{"first", "code", "second"};  // as Translator::tlbs() lists them
constexpr std::size_t kMostWaysKept = 64;

std::size_t frames_of(const GivenMemory& given) {
  std::size_t frames = given.pages.size();
  for (const FrameRun& run : given.free) frames += run.size();
  return frames;
}

class AddressFollower {
 public:
  AddressFollower(const Scenario& scenario, const GivenMemory& given, std::span<const AddressUse> uses)
      : machine_(scenario.hardware),
        kernel_(scenario.kernel),
        table_(machine_),
        mmu_(machine_, scenario.seed),
        residents_(scenario, frames_of(given), uses, table_, mmu_),
        watch_(scenario, [this] { on_tick(); }),
        free_(given.free.begin(), given.free.end()) {
    mmu_.activate(table_, Asid{});
    for (const GivenPage& page : given.pages) map_given(page);
    for (const Page page : given.in_tlb) {
      residents_.set_bits(page, false);
      mmu_.translate({.page = page});
    }
    for (const GivenPage& page : given.pages) residents_.introduce(page.page);
    for (const Page page : given.in_tlb) expect_in_tlb(page);
  }

  /// The reference is tried until it completes. Between two attempts the kernel mends what made the first one trap.
  TranslatedAddress follow(const AddressUse& use) {
    watch_.take_tick_if_due();
    TranslatedAddress row = split_address(use);
    look_in_tlb(row);
    Translation result = attempt(row);
    row.tlb_hit = !result.walked;
    row.second_level_hit = result.second_level_hit;
    row.tables_reached = result.walked ? table_.look_up(row.page).tables : 0;
    row.tables_read = result.tables_read;
    for (; result.outcome != Outcome::done; result = attempt(row)) trap(row);

    row.frame = result.frame;
    row.physical = (std::uint64_t{number(row.frame)} << machine_.memory.page_size.offset_bits()) + number(row.offset);
    ++process_time_.references;
    residents_.set_time(process_time_);
    if (row.fault) {
      residents_.introduce(row.page);
    } else {
      residents_.note_use(row.page);
    }
    row.time = watch_.lap();
    return row;
  }

  /// A tick that falls during the last reference interrupts too, but finds the process gone.
  Duration cost_of_last_tick() const { return watch_.is_tick_due() ? kernel_.interrupt_cost : Duration{}; }

  void describe_state(Translated& translated) {
    for (const Page page : known_) {
      const PageTableEntry& entry = *table_.find(page);
      translated.page_table.push_back(
          {page, entry.mapped ? std::optional(entry.frame) : std::nullopt, entry.referenced, entry.modified});
    }
    for (std::size_t which = 0; which < kTlbNames.size(); ++which)
      add_lines(which, mmu_.tlbs()[which]->entries(), translated.tlb);
    translated.free.assign(free_.begin(), free_.end());
  }

 private:
  void map_given(const GivenPage& given) {
    residents_.map(given.page, given.frame);
    if (given.referenced) residents_.set_bits(given.page, false);
    PageTableEntry& entry = *table_.find(given.page);
    if (given.modified) entry.writable = entry.modified = true;
    known_.insert(given.page);
    on_disk_.insert(given.page);
  }

  void expect_in_tlb(Page page) {
    Tlb& tlb = *mmu_.tlbs()[0];
    if (!tlb.exists()) throw InputError("--tlb: this machine has no TLB; raise tlb.entries");
    if (tlb.find(Asid{}, page) != nullptr) return;
    throw InputError(
        fmt::format("--tlb: more pages fall in set {} than its {} ways can hold; list fewer, or raise tlb.ways",
                    tlb.set_number(page), machine_.tlb.data.effective_ways()));
  }

  TranslatedAddress split_address(const AddressUse& use) const {
    const PageSize page_size = machine_.memory.page_size;
    TranslatedAddress row{
        .use = use, .page = page_size.page_of(use.address), .offset = page_size.offset_of(use.address)};
    if (number(row.page) >> machine_.page_number_bits() != 0) {
      throw InputError(fmt::format(
          "address {}, which is {:#x}, has {} bits, but this machine's have {}; mend it, or raise cpu.address_bits",
          process_time_.references + 1, number(use.address), std::bit_width(number(use.address)),
          machine_.cpu.address_bits));
    }
    for (unsigned level = 0; level < table_.levels(); ++level) row.indices.push_back(table_.index(row.page, level));
    return row;
  }

  void look_in_tlb(TranslatedAddress& row) {
    const std::size_t which = row.use.access == Access::fetch && mmu_.tlbs()[1]->exists() ? 1 : 0;
    Tlb& tlb = *mmu_.tlbs()[which];
    if (!tlb.exists()) return;
    row.tlb_set = tlb.set_number(row.page);
    if (process_time_.references >= TranslatedAddress::kMostDetailed) return;
    const std::span<const TlbEntry> ways = tlb.set_of(row.page);
    add_lines(which, ways.first(std::min(ways.size(), kMostWaysKept)), row.tlb_ways);
  }

  void add_lines(std::size_t which, std::span<const TlbEntry> entries, std::vector<TlbLine>& lines) {
    for (const TlbEntry& entry : entries) {
      if (entry.rights != 0)
        lines.push_back({kTlbNames[which], mmu_.tlbs()[which]->set_number(entry.page), entry.page, entry.frame});
    }
  }

  Translation attempt(const TranslatedAddress& row) {
    const Translation result = mmu_.translate({.page = row.page, .access = row.use.access});
    mmu_.marks().clear();  // the bits are read from the entry itself
    const auto run_for = [&](Duration TimeParts::*part, Duration time) {
      watch_.spend(part, time);
      process_time_.cpu += time;
    };
    if (row.use.starts_instruction) run_for(&TimeParts::instruction, machine_.cpu.instruction_time);
    run_for(&TimeParts::tlb, result.tlb);
    run_for(&TimeParts::walk, result.walk);
    if (result.outcome == Outcome::done) run_for(&TimeParts::memory, machine_.memory.latency);
    residents_.set_time(process_time_);
    return result;
  }

  void trap(TranslatedAddress& row) {
    watch_.spend(&TimeParts::kernel, kernel_.fault_cost);
    const PageTableEntry* entry = table_.find(row.page);
    if (entry != nullptr && entry->mapped) {
      ++row.rm_traps;
    } else {
      serve_fault(row);
    }
    if (machine_.page_table.rm_bits == DoneBy::software) residents_.set_bits(row.page, row.use.access == Access::store);
    if (kernel_.preload_tlb) mmu_.preload({.page = row.page, .access = row.use.access});
  }

  /// The kernel finds a frame, waits for the write of a modified victim, and then reads or zeroes the page.
  void serve_fault(TranslatedAddress& row) {
    row.fault = true;
    row.read_from_disk = kernel_.first_touch == FirstTouch::disk || on_disk_.contains(row.page);
    const Frame frame = free_.empty() ? evict_for(row) : take_free_frame();
    const std::optional<Duration> written =
        row.victim_written ? std::optional(start_write(*row.victim, row)) : std::nullopt;
    if (!row.read_from_disk) watch_.spend(&TimeParts::kernel, kernel_.copy_cost);
    if (written) watch_.wait_until(*written);
    if (row.read_from_disk) watch_.wait_until(watch_.start_transfer(Direction::read));
    const bool was_interrupted = (written || row.read_from_disk) && machine_.disk.model != DiskKind::zram;
    if (was_interrupted) watch_.take_tick_if_due();
    residents_.map(row.page, frame);
    known_.insert(row.page);
  }

  Frame take_free_frame() {
    FrameRun& run = free_.front();
    const Frame frame = run.first;
    run.first = Frame{number(frame) + 1};
    if (frame == run.last) free_.pop_front();
    return frame;
  }

  Frame evict_for(TranslatedAddress& row) {
    const ResidentPages::Victim victim = residents_.evict_for(row.page);
    charge_scan();
    for (const Page cleaned : residents_.take_cleaned()) watch_.wait_until(start_write(cleaned, row));
    row.victim = victim.page;
    row.victim_written = victim.modified;
    return victim.frame;
  }

  Duration start_write(Page page, TranslatedAddress& row) {
    ++row.writes;
    on_disk_.insert(page);
    return watch_.start_transfer(Direction::write);
  }

  void on_tick() {
    residents_.tick();
    charge_scan();
  }

  void charge_scan() {
    watch_.spend(&TimeParts::kernel, kernel_.scan_cost * static_cast<std::int64_t>(residents_.take_examined()));
  }

  const HardwareConfig& machine_;
  const KernelConfig& kernel_;
  PageTable table_;
  Translator mmu_;
  ResidentPages residents_;
  Stopwatch watch_;
  std::deque<FrameRun> free_;
  std::set<Page> known_;    ///< every page that has an entry
  std::set<Page> on_disk_;  ///< those that were given or written, and so never come back as zeros
  ProcessTime process_time_;
};

}  // namespace

std::uint64_t Translated::faults() const { return std::ranges::count(rows, true, &TranslatedAddress::fault); }

std::uint64_t Translated::disk_reads() const {
  return std::ranges::count(rows, true, &TranslatedAddress::read_from_disk);
}

std::uint64_t Translated::disk_writes() const {
  std::uint64_t writes = 0;
  for (const TranslatedAddress& row : rows) writes += row.writes;
  return writes;
}

std::uint64_t Translated::tlb_misses() const { return std::ranges::count(rows, false, &TranslatedAddress::tlb_hit); }

Duration Translated::time() const {
  Duration sum{};
  for (const TranslatedAddress& row : rows) sum += row.time.total();
  return sum;
}

Translated translate_addresses(const Scenario& scenario, const GivenMemory& given, std::span<const AddressUse> uses) {
  AddressFollower follower(scenario, given, uses);
  Translated translated;
  for (const AddressUse& use : uses) translated.rows.push_back(follower.follow(use));
  const bool runs_to_exit = !uses.empty() && scenario.run.references != uses.size();
  if (runs_to_exit) translated.rows.back().time.kernel += follower.cost_of_last_tick();
  follower.describe_state(translated);
  return translated;
}

std::vector<unsigned> index_bits(const Scenario& scenario) { return index_bits_of(scenario.hardware); }

}  // namespace pagelab
