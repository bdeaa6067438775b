// The keys of the hardware, the kernel and the run.
#include "lab/scenario/key_types.h"
#include "lab/scenario/parts.h"
#include "os/policy/replacement/policies.h"
#include "workloads/shipped/shipped_files.h"

#define AT(path) PAGELAB_FIELD(Scenario, path)

namespace pagelab::key_types {
namespace {

using namespace std::chrono_literals;
using Keys = std::vector<Key<Scenario>>;

constexpr std::uint64_t kMostTlbEntries = 65'536;

Type<Duration> cost() { return duration(0s, 1s); }
Type<Duration> latency() { return duration(0s, 60s); }

Lacks<Scenario> needs(std::string what, bool (*holds)(const Scenario&)) {
  return [what = std::move(what), holds](const Scenario& scenario, const Scenario&) {
    return holds(scenario) ? "" : what;
  };
}

Lacks<Scenario> on_disks(std::string names, std::vector<DiskKind> kinds) {
  return [names = std::move(names), kinds = std::move(kinds)](const Scenario& scenario, const Scenario&) {
    return std::ranges::count(kinds, scenario.hardware.disk.model) > 0 ? "" : "disk.model = " + names;
  };
}

void set_memory_size(Scenario& scenario, std::string_view text, const Scenario& /*same*/) {
  MemoryConfig& memory = scenario.hardware.memory;
  const std::uint64_t size = number(parse_bytes(text));
  memory.frames = size >> memory.page_size.offset_bits();
  if (memory.frames > 0 && memory.frames <= limits::kFrames && size % number(memory.page_size.bytes()) == 0) return;
  throw InputError(fmt::format("{} is not 1 to {} whole pages of {}; change it, or give memory.frames", quote(text),
                               format_count(limits::kFrames), format_bytes(memory.page_size.bytes())));
}

Type<PageSize> page_size() {
  return {"power of two from 16B to 1GiB", [](std::string_view text, const Scenario&) { return parse_page_size(text); },
          [](PageSize size) { return exact_bytes(size.bytes()); }};
}

Keys cpu_and_memory_keys() {
  return {
      key("seed", AT(seed), count(0, INT64_MAX), "Seeds every random choice"),
      key("cpu.cores", AT(hardware.cpu.cores), count(1, CpuConfig::kMostCores), "Each has its own TLBs and clock"),
      key("cpu.cycle", AT(hardware.cpu.cycle), duration(Duration(1), 1ms), "What the unit `cycles` means"),
      key("cpu.instruction_time", AT(hardware.cpu.instruction_time), cost(),
          "Added to a reference that starts an instruction"),
      key("cpu.address_bits", AT(hardware.cpu.address_bits), count(8, 64), "The width of a virtual address"),
      key("memory.page_size", AT(hardware.memory.page_size), page_size(), "The size of a page and of a frame"),
      key("memory.frames", AT(hardware.memory.frames), count(1, limits::kFrames), "Physical memory, in frames"),
      {"memory.size", "size", "Physical memory, instead of memory.frames", set_memory_size,
       [](const Scenario&) { return Json(); }},
      key("memory.kernel_frames", AT(hardware.memory.kernel_frames), count(0, limits::kFrames),
          "Frames that no process can have"),
      key("memory.latency", AT(hardware.memory.latency), duration(Duration(1), 1s),
          "The mean access time that the core sees"),
  };
}

/// It comes after page_table.levels in the table, and overrides it.
Key<Scenario> split_key() {
  static constexpr std::size_t kMostLevels = 8;
  const auto parse = [](std::string_view text, const Scenario&) {
    std::vector<unsigned> bits;
    for (const std::string_view level : split(text, ",+"))
      bits.push_back(static_cast<unsigned>(parse_count(level, 1, 60)));
    if (bits.size() > kMostLevels)
      throw InputError(fmt::format("{} has over {} levels; give fewer", quote(text), kMostLevels));
    return bits;
  };
  const auto show = [](const std::vector<unsigned>& bits) { return fmt::format("{}", fmt::join(bits, ",")); };
  auto made = key("page_table.split", AT(hardware.page_table.split),
                  Type<std::vector<unsigned>>{"numbers joined by commas or by +, as in 10,10", parse, show},
                  "Each level's bits of the page number, from the root; it also sets the levels");
  made.set = [set = made.set](Scenario& scenario, std::string_view text, const Scenario& same) {
    set(scenario, text, same);
    PageTableConfig& table = scenario.hardware.page_table;
    if (table.split) table.levels = table.split->size();
  };
  return made;
}

Keys translation_keys() {
  const auto entries = count(0, kMostTlbEntries);
  const auto has_code = needs("tlb.code_entries", [](const Scenario& s) { return s.hardware.tlb.code.entries > 0; });
  const auto has_second =
      needs("tlb.second_entries", [](const Scenario& s) { return s.hardware.tlb.second.entries > 0; });
  const auto done_by = choice<DoneBy>({"hardware", "software"});
  return {
      key("tlb.entries", AT(hardware.tlb.data.entries), entries, "The first-level TLB; 0 for none"),
      key("tlb.ways", AT(hardware.tlb.data.ways), entries, "Its associativity; 0, or more than its entries, is full"),
      key("tlb.latency", AT(hardware.tlb.latency), cost(), "A first-level look-up"),
      key("tlb.code_entries", AT(hardware.tlb.code.entries), entries,
          "A first-level TLB for fetches alone; 0 for none"),
      key("tlb.code_ways", AT(hardware.tlb.code.ways), entries, "Its associativity", has_code),
      key("tlb.second_entries", AT(hardware.tlb.second.entries), entries, "A second-level TLB; 0 for none"),
      key("tlb.second_ways", AT(hardware.tlb.second.ways), entries, "Its associativity", has_second),
      key("tlb.second_latency", AT(hardware.tlb.second_latency), cost(), "Added when the first level misses",
          has_second),
      key("tlb.replacement", AT(hardware.tlb.replacement), choice<TlbReplacement>({"lru", "fifo", "random"}),
          "Within a set"),
      key("tlb.asids", AT(hardware.tlb.asids), count(0, 65'536),
          "Address-space tags; with 0, each switch flushes the TLBs"),
      key("tlb.refill", AT(hardware.tlb.refill), done_by,
          "Who walks the table after a miss; in software that is kernel time"),
      key("tlb.refill_cost", AT(hardware.tlb.refill_cost), cost(),
          "For the trap of each miss, beside the table's reads",
          needs("tlb.refill = software", [](const Scenario& s) { return s.hardware.tlb.refill == DoneBy::software; })),
      key("page_table.kind", AT(hardware.page_table.kind), choice<TableKind>({"radix", "hashed", "inverted"}),
          "A tree for each process, or one table with chains for all"),
      key("page_table.buckets", AT(hardware.page_table.buckets), count(1, limits::kFrames),
          "The chains; by default as many as there are frames",
          needs("page_table.kind = hashed or inverted",
                [](const Scenario& s) { return s.hardware.page_table.kind != TableKind::radix; })),
      key("page_table.levels", AT(hardware.page_table.levels), count(1, 8), "They divide the page number's bits evenly",
          needs("removing page_table.split", [](const Scenario& s) { return !s.hardware.page_table.split; })),
      split_key(),
      key("page_table.level_latency", AT(hardware.page_table.level_latency), cost(),
          "For each entry that a walk reads"),
      key("page_table.entry_size", AT(hardware.page_table.entry_size), bytes(Bytes{1}, Bytes{64}),
          "For the tables' size in results"),
      key("page_table.walk_cache", AT(hardware.page_table.walk_cache), count(0, 4096),
          "Cached pointers to tables below the root"),
      key("page_table.load_cost", AT(hardware.page_table.load_cost), cost(),
          "For each entry of a process's tables, at a switch to it, as where they are loaded into registers"),
      key("page_table.rm_bits", AT(hardware.page_table.rm_bits), done_by,
          "Who sets R and M; in software, each trap to learn one costs os.fault_cost"),
      key("clock.tick", AT(hardware.tick), duration(1ns, 24h), "The time between clock interrupts"),
  };
}

/// Compressed memory has latencies of its own, which are those of lz4 on a phone. Later keys may change them.
Key<Scenario> disk_model_key() {
  auto model =
      key("disk.model", AT(hardware.disk.model), choice<DiskKind>({"fixed", "exponential", "hdd", "ssd", "zram"}),
          "The paging device; a change of it leaves the old device's figures behind");
  model.set = [set = model.set](Scenario& scenario, std::string_view text, const Scenario& same) {
    set(scenario, text, same);
    if (scenario.hardware.disk.model != DiskKind::zram) return;
    scenario.stated.read_latency = 4us;
    scenario.stated.write_latency = 12us;
  };
  return model;
}

Keys disk_keys() {
  const auto simple = on_disks("fixed or exponential", {DiskKind::fixed, DiskKind::exponential});
  const auto solid = on_disks("ssd or zram", {DiskKind::ssd, DiskKind::zram});
  const auto hdd = on_disks("hdd", {DiskKind::hdd});
  return {
      // Layers puts that preset's disk keys in the place of this one.
      {"disk.preset", "see `list presets`", "Takes the paging device of that preset, and nothing else of it",
       [](Scenario&, std::string_view, const Scenario&) {}, [](const Scenario&) { return Json(); }},
      disk_model_key(),
      key("disk.latency", AT(hardware.disk.latency), latency(), "Of a request, or its mean", simple),
      key("disk.read_latency", AT(stated.read_latency), latency(),
          "Of a request on ssd; of 4 KiB on zram, by default 4us", solid),
      key("disk.write_latency", AT(stated.write_latency), latency(),
          "Of a request on ssd; of 4 KiB on zram, by default 12us", solid),
      key("disk.compression", AT(hardware.disk.compression), real(0, 1000),
          "The compressed pages that fit in one frame, from 1.1; 0 if they take none",
          on_disks("zram", {DiskKind::zram})),
      key("disk.bandwidth", AT(hardware.disk.bandwidth), bytes(Bytes{1U << 16}, Bytes{1ULL << 40}),
          "Transferred each second", on_disks("hdd or ssd", {DiskKind::hdd, DiskKind::ssd})),
      key("disk.channels", AT(hardware.disk.channels), count(1, 1024),
          "Requests served at once; they divide the bandwidth", on_disks("ssd", {DiskKind::ssd})),
      key("disk.order", AT(hardware.disk.order), choice<DiskOrder>({"fcfs", "sstf", "c-look"}), "Which request is next",
          hdd),
      key("disk.seek_min", AT(hardware.disk.seek_min), latency(), "To the next cylinder", hdd),
      key("disk.seek_mean", AT(hardware.disk.seek_mean), latency(), "Between two random cylinders", hdd),
      key("disk.seek_max", AT(hardware.disk.seek_max), latency(), "Across the whole disk", hdd),
      key("disk.rpm", AT(hardware.disk.rpm), count(1, 1'000'000), "Turns a minute", hdd),
      key("disk.cylinders", AT(hardware.disk.cylinders), count(3, 100'000'000), "Swap starts at the first", hdd),
      key("disk.heads", AT(hardware.disk.heads), count(1, 1024), "Tracks in a cylinder", hdd),
  };
}

/// A percentage rounds down, but not to 0, which would switch the daemon off.
std::uint64_t parse_watermark(std::string_view text, const Scenario& scenario) {
  if (!trim(text).ends_with('%')) return parse_count(text, 0, limits::kFrames);
  const MemoryConfig& memory = scenario.hardware.memory;
  const std::uint64_t frames = memory.frames - std::min(memory.frames, memory.kernel_frames);
  const double share = parse_real(text, 0, 1);
  const std::uint64_t least = share > 0 && frames > 1 ? 1 : 0;
  return std::max(least, static_cast<std::uint64_t>(share * static_cast<double>(frames) + 1e-9));
}

Key<Scenario> policy_key() {
  auto policy = key("os.policy", AT(kernel.policy), text("see `list policies`"), "Page replacement");
  policy.set = [](Scenario& scenario, std::string_view text, const Scenario&) {
    const PolicyChoice chosen = choose_policy(text, scenario.hardware.memory.frames);
    scenario.kernel.policy = chosen.policy;
    if (chosen.prefetch.empty()) return;
    const std::string given = Options(scenario.kernel.prefetch).name();
    if (given == "none") scenario.kernel.prefetch = chosen.prefetch;
    if (given == "none" || given == Options(chosen.prefetch).name()) return;
    throw InputError(fmt::format("{} means the prefetcher {}, but os.prefetch is {}; drop one", quote(text),
                                 chosen.prefetch, given));
  };
  return policy;
}

Keys kernel_keys() {
  const Type<std::uint64_t> watermark{"frames, or a percentage, which is at least one frame", parse_watermark,
                                      [](std::uint64_t frames) { return frames; }};
  return {
      key("os.prefetch", AT(kernel.prefetch), spec("see `list prefetchers`", check_prefetcher),
          "What else a fault loads"),
      policy_key(),
      key("os.allocation", AT(kernel.allocation), spec("see `list allocators`", check_allocator),
          "How frames are divided"),
      key("os.load_control", AT(kernel.load_control), spec("see `list controllers`", check_controller),
          "When processes are suspended"),
      key("os.swap_interval", AT(kernel.swap_interval), duration(0s, limits::kTime),
          "Between rotations of suspended processes; by default it follows the cost of a swap",
          needs("os.load_control", [](const Scenario& s) { return s.kernel.load_control != "none"; })),
      key("os.prepage", AT(kernel.prepage), choice<Prepage>({"none", "working-set", "resident"}),
          "What a resumed process gets at once; a new one then gets its first and last page"),
      key("os.first_touch", AT(kernel.first_touch), choice<FirstTouch>({"disk", "zero"}),
          "Where a page comes from the first time"),
      key("os.zero_page", AT(kernel.zero_page), flag(),
          "A page that a trace maps as anonymous takes no frame while it is only read; its first store faults again"),
      key("os.huge_pages", AT(kernel.huge_pages), choice<HugePageUse>({"never", "always"}),
          "Whether the first touch of anonymous memory gets a huge page, if a run of frames is free"),
      key("os.huge_page_size", AT(huge_page_size), page_size(),
          "What one entry above the lowest level maps; by default the smallest such size",
          needs("os.huge_pages = always",
                [](const Scenario& s) { return s.kernel.huge_pages == HugePageUse::always; })),
      key("os.preload_tlb", AT(kernel.preload_tlb), flag(),
          "The fault handler fills the TLB, so that the retry needs no walk"),
      key("os.readahead", AT(kernel.readahead), count(1, 1024),
          "The most pages that a fault reads from swap; 1 for none"),
      key("os.reclaim_batch", AT(kernel.reclaim_batch), count(1, 1024),
          "A process that finds no free frame frees this many, and writes dirty pages in the background"),
      key("os.write_depth", AT(kernel.write_depth), count(1, 1024),
          "A process that reclaims under `linux` or `mglru` sleeps while it has more write requests than this",
          needs("os.reclaim_batch", [](const Scenario& s) { return s.kernel.reclaim_batch > 1; })),
      key("os.store_frees_slot", AT(kernel.store_frees_slot), flag(),
          "A store that brings a page from swap frees its slot; after a load, the first store is a minor fault"),
      key("os.tables_take_frames", AT(kernel.tables_take_frames), flag(), "Page tables count against memory"),
      key("os.free_low", AT(kernel.free_low), watermark,
          "The page-out daemon wakes below this many free frames; 0 for no daemon"),
      key("os.free_high", AT(kernel.free_high), watermark,
          "It evicts until this many are free; 0 for twice os.free_low",
          needs("os.free_low", [](const Scenario& s) { return s.kernel.free_low > 0; })),
      key("os.cluster", AT(kernel.cluster), count(1, 1024), "The most pages in one disk request"),
      key("os.io_buffers", AT(kernel.io_buffers), choice<IoBuffers>({"pin", "copy", "unsafe"}),
          "How a page is kept safe in device I/O"),
      key("os.scheduler", AT(kernel.scheduler), choice<Scheduling>({"round-robin", "fair"}),
          "Who runs next: each in turn, or the one that has had the least CPU time"),
      key("os.quantum", AT(kernel.quantum), duration(0s, limits::kTime),
          "A process that has run this long is preempted at a tick; the fair scheduler divides it among those that are "
          "ready"),
      key("os.fault_cost", AT(kernel.fault_cost), cost(), "For each trap"),
      key("os.call_cost", AT(kernel.call_cost), cost(), "For each system call in a trace"),
      key("os.switch_cost", AT(kernel.switch_cost), cost(), "For each switch to another thread"),
      key("os.interrupt_cost", AT(kernel.interrupt_cost), cost(), "For each tick, disk request and device request"),
      key("os.ipi_cost", AT(kernel.ipi_cost), cost(),
          "For each TLB shootdown, on the core that sends it and on each that it interrupts"),
      key("os.scan_cost", AT(kernel.scan_cost), duration(0s, 1ms), "For each page that a policy examines"),
      key("os.frame_cost", AT(kernel.frame_cost), cost(), "For each frame that is given to a page"),
      key("os.evict_cost", AT(kernel.evict_cost), cost(), "For each page that is evicted"),
      key("os.read_cost", AT(kernel.read_cost), cost(), "For each page that is read from a disk"),
      key("os.write_cost", AT(kernel.write_cost), cost(), "For each page that is written to one"),
      key("os.request_cost", AT(kernel.request_cost), cost(), "For each disk request that is submitted"),
      key("os.copy_cost", AT(stated.copy_cost), cost(),
          "For each os.copy_size that the kernel copies or fills with zeros"),
      key("os.copy_size", AT(stated.copy_size), bytes(Bytes{16}, Bytes{1U << 30}),
          "The bytes that os.copy_cost is for; a page costs in proportion to its size"),
  };
}

std::string check_file_device(std::string_view text, const Scenario& /*scenario*/) {
  std::vector<EmbeddedFile> devices{{"paging"}, {"second"}};
  std::ranges::copy(shipped_presets(), std::back_inserter(devices));
  return std::string(find_named(devices, "device", trim(text)).name);
}

Keys file_keys() {
  return {
      key("os.files", AT(kernel.files), choice<Files>({"disk", "cached", "code-cached"}),
          "Which files are always in memory that is not counted: none, all, or programs and libraries"),
      key("os.file_device", AT(file_device), spec("paging, second, or a preset", check_file_device),
          "Files are on the paging device, on a second one like it, or on one like that preset's"),
      key("os.file_readahead", AT(kernel.file_readahead), count(1, 1024),
          "The most pages that a read call asks for at a time, ahead of its reader; 1 for none"),
      key("os.read_around", AT(kernel.read_around), count(1, 1024),
          "The pages that a major fault on a mapped file reads, with its own in the middle"),
      key("os.fault_around", AT(kernel.fault_around), count(1, 512),
          "A load or fetch that faults on a file maps the cached pages in an aligned run of this many"),
  };
}

Keys run_keys() {
  return {
      key("run.duration", AT(run.duration), duration(Duration(1), limits::kTime),
          "Stops after this long, not counting the warm-up"),
      key("run.references", AT(run.references), count(1, limits::kReferences),
          "Stops after this many, not counting the warm-up"),
      key("run.warmup", AT(run.warmup), extent(), "Comes first, and results leave it out"),
      key("run.lockstep", AT(run.lockstep), flag(),
          "Makes each reference a TLM transaction and a wait: slower, same results"),
      key("run.slice", AT(run.slice), count(1, 1024),
          "The most references that the CPU runs between two calls of the kernel: fewer is slower, same results"),
  };
}

}  // namespace
}  // namespace pagelab::key_types

#undef AT

const std::vector<pagelab::Key<pagelab::Scenario>>& pagelab::scenario_keys() {
  using namespace key_types;
  static const Keys kKeys = [] {
    Keys all;
    for (const Keys& some :
         {cpu_and_memory_keys(), translation_keys(), disk_keys(), kernel_keys(), file_keys(), run_keys()}) {
      all.insert(all.end(), some.begin(), some.end());
    }
    return all;
  }();
  return kKeys;
}
