#include <set>

#include "lab/scenario/keys.h"
#include "lab/study/statistics.h"
#include "lab/study/study.h"
#include "tests/lab/timed/timed.h"
#include "tests/support/errors.h"
#include "workloads/shipped/shipped_files.h"

namespace pagelab::test {
namespace {

Scenario from_text(const std::string& text) { return resolve(parse_settings(text, "s.toml")); }

}  // namespace

TEST(Scenario, OverridesLieOverTheFileAndTheFileOverThePreset) {
  Settings settings =
      parse_settings("preset = 'vax780'\n[memory]\nsize = '64KiB'\n[tlb]\nlatency = '2 cycles'", "s.toml");
  EXPECT_EQ(resolve(settings).hardware.memory.frames, 128U);
  EXPECT_EQ(resolve(settings).hardware.tlb.latency, std::chrono::nanoseconds(400));
  settings.overrides.push_back({"Memory.Frames", "50", "--set"});
  EXPECT_EQ(resolve(settings).hardware.memory.frames, 50U);
  EXPECT_EQ(resolve(settings).kernel.free_high, 2U);
}

TEST(Scenario, ErrorsGiveThePlaceTheValueAndTheNearestChoice) {
  EXPECT_REFUSED(from_text("\n[memory]\nframs = 8"),
                 "s.toml:3: unknown key \"memory.frams\"; did you mean \"memory.frames\"?");
  EXPECT_REFUSED(from_text("[os]\npolicy = 'clok'"),
                 "s.toml:2: os.policy: unknown policy \"clok\"; did you mean \"clock\"?");
  EXPECT_REFUSED(from_text("[[process]]\npattern = 'zipf'\nwrites = 3"), "s.toml:3: process.writes: \"3\"");
  EXPECT_REFUSED(from_text("[disk]\nlatency = 10ms"), "plain quotes");
  EXPECT_REFUSED(from_text("[disk]\nlatency = 10"), "as in 10ms");
  EXPECT_REFUSED(from_text("[memory]\nframes = [1, 2]"), "sweep");
  EXPECT_REFUSED(from_text("[memory]\nframes = 8\nsize = '1MiB'"), "keep one");
  EXPECT_REFUSED(from_text("[memroy]"), "unknown key");
  EXPECT_REFUSED(from_text("[process]\npattern = 'zipf'"), "double brackets");
  EXPECT_REFUSED(from_text("[[process]]\nname = 'x'"), "a trace or a pattern");
  EXPECT_REFUSED(from_text("version = 2"), "upgrade");
  EXPECT_REFUSED(from_text("[tlb]\nentries = 10"), "s.toml:2: tlb.entries = 10 does not divide");
  EXPECT_REFUSED(from_text("[[processes]]\npages = 1"), "write [[process]]");
  EXPECT_REFUSED(timed("| trace=missing.trace"), "test: missing.trace");
  EXPECT_REFUSED(from_text("[os]\nfree_low = 9\nfree_high = 3"), "swap them");
}

TEST(Scenario, SizeAndNestingHaveLimits) {
  EXPECT_REFUSED(from_text(std::string(5U << 20, '#')), "too large");
  EXPECT_REFUSED(from_text("a = " + std::string(100'000, '[')), "s.toml:1");
  EXPECT_REFUSED(from_text("{\"a\":" + std::string(100'000, '[')), "too deeply");
  std::string dotted;
  for (int i = 0; i < 100'000; ++i) dotted += "a.";
  EXPECT_REFUSED(from_text(dotted + "a = 1"), "too deeply");
}

TEST(Scenario, ReadsTheSameHoweverItWasSaved) {
  const std::string plain = "[Memory]\nPage-Size = '8 KB'\n\n# note\nframes = 9";
  std::string utf16 = "\xff\xfe";
  std::string old_mac = plain;
  for (const char c : plain) utf16 += {c, '\0'};
  std::ranges::replace(old_mac, '\n', '\r');
  for (const std::string& text : {plain, "\xef\xbb\xbf" + plain, utf16, old_mac}) {
    EXPECT_EQ(from_text(text).hardware.memory.frames, 9U);
    EXPECT_EQ(from_text(text).hardware.memory.page_size, PageSize(Bytes{8192}));
  }
}

TEST(Scenario, AKeyWithNoEffectDrawsAWarning) {
  EXPECT_THAT(from_text("[disk]\nrpm = 5400").warnings,
              testing::ElementsAre("s.toml:2: disk.rpm has no effect without disk.model = hdd"));
  EXPECT_THAT(resolve(settings_from("process.skew=2 | pattern=uniform")).warnings, testing::SizeIs(1));
  EXPECT_THAT(resolve(settings_from("process.skew=2 | pattern=uniform | pattern=zipf")).warnings, testing::IsEmpty());
}

TEST(Scenario, APresetUnderAResultsScenarioDrawsAWarning) {
  Settings settings = parse_settings(to_json(from_text("")).dump(), "result.json");
  settings.overrides.push_back({"preset", "laptop-nvme", "--preset"});
  EXPECT_THAT(resolve(settings).warnings,
              testing::Contains(testing::HasSubstr("--preset: preset has little or no effect")));
}

TEST(Scenario, EveryShippedFileResolvesAndReadsBackTheSame) {
  for (const auto files : {shipped_presets(), shipped_scenarios()}) {
    for (const EmbeddedFile& file : files) {
      const Scenario scenario = from_text(std::string(file.contents));
      const Json resolved = to_json(scenario);
      const std::string preset =
          files.data() == shipped_presets().data() ? "preset = '" + std::string(file.name) + "'" : "";
      EXPECT_THAT((preset.empty() ? scenario : from_text(preset)).warnings, testing::IsEmpty()) << file.name;
      EXPECT_EQ(to_json(from_text(resolved.dump())), resolved) << file.name;
      EXPECT_EQ(to_json(from_text(to_toml(resolved))), resolved) << file.name;
    }
  }
  EXPECT_EQ(to_json(from_text("preset = 'textbook'")), to_json(from_text("")));
}

/// Each key, with a value and a setting in which it must change a result. A new key fails here until it has a row.
TEST(Scenario, EveryKeyHasAnEffect) {
  const std::string hdd = "disk.model=hdd disk.bandwidth=1MiB disk.heads=1 disk.cylinders=100 process.count=6";
  const std::string ssd = "disk.model=ssd";
  const std::string small_levels = "os.first_touch=zero cpu.address_bits=24 page_table.split=8,2,2";
  const std::string control = "os.load_control=lifetime memory.frames=10";
  const std::vector<std::pair<std::string, std::string>> cases{
      {"seed=2", ""},
      {"cpu.cores=2", ""},
      {"os.ipi_cost=1ns", "cpu.cores=2 memory.frames=9"},
      {"process.threads=2", ""},
      {"tlb.refill=software", "page_table.level_latency=1ns"},
      {"tlb.refill_cost=1ns", "tlb.refill=software"},
      {"os.preload_tlb=true", ""},
      {"page_table.kind=hashed", ""},
      {"page_table.buckets=1", "page_table.kind=hashed"},
      {"page_table.load_cost=1ps", ""},
      {"os.huge_pages=always", small_levels},
      {"os.huge_page_size=64k", small_levels + " os.huge_pages=always"},
      {"cpu.cycle=2ns", "tlb.latency=1cycles"},
      {"cpu.instruction_time=1ns", ""},
      {"cpu.address_bits=32", ""},
      {"memory.page_size=8k", ""},
      {"memory.frames=9", ""},
      {"memory.size=36k", ""},
      {"memory.kernel_frames=100", ""},
      {"memory.latency=1ns", ""},
      {"tlb.entries=4", "tlb.asids=9"},
      {"tlb.ways=1", "tlb.asids=9"},
      {"tlb.latency=1ns", ""},
      {"tlb.code_entries=1", "tlb.asids=9"},
      {"tlb.code_ways=1", "tlb.asids=9 tlb.code_entries=4"},
      {"tlb.second_entries=64", "tlb.asids=9"},
      {"tlb.second_ways=1", "tlb.asids=9 tlb.entries=4 tlb.second_entries=16"},
      {"tlb.second_latency=1ns", "tlb.second_entries=64"},
      {"tlb.replacement=fifo", "tlb.asids=9 tlb.entries=8"},
      {"tlb.asids=9", ""},
      {"page_table.levels=2", ""},
      {"page_table.split=10,14,14,14", ""},
      {"page_table.level_latency=1ns", ""},
      {"page_table.entry_size=4", ""},
      {"page_table.walk_cache=4", "page_table.level_latency=1ns"},
      {"page_table.rm_bits=software", ""},
      {"clock.tick=1ms", "os.interrupt_cost=1ns"},
      {"disk.model=exponential", ""},
      {"disk.preset=laptop-nvme", ""},
      {"disk.latency=1ms", ""},
      {"disk.read_latency=1us", ssd},
      {"disk.write_latency=1us", ssd + " memory.frames=9"},
      {"disk.bandwidth=1MiB", ssd},
      {"disk.channels=2", ssd},
      {"disk.order=sstf", hdd},
      {"disk.seek_min=8ms", hdd},
      {"disk.seek_mean=3ms", hdd},
      {"disk.seek_max=90ms", hdd},
      {"disk.rpm=3600", hdd},
      {"disk.cylinders=30", hdd},
      {"disk.heads=9", hdd},
      {"os.prefetch=next", ""},
      {"os.policy=fifo", "memory.frames=30"},
      {"os.allocation=equal", "memory.frames=30"},
      {"os.load_control=lifetime", "memory.frames=10"},
      {"os.swap_interval=50ms", control},
      {"os.prepage=resident", ""},
      {"os.first_touch=zero", ""},
      {"os.readahead=4", "memory.frames=32"},
      {"os.reclaim_batch=4", "memory.frames=32"},
      {"os.write_depth=1", "memory.frames=24 os.reclaim_batch=4 os.policy=linux os.cluster=1"},
      {"os.store_frees_slot=true", "memory.frames=9 process.text_pages=0"},
      {"os.tables_take_frames=true", "memory.frames=32"},
      {"disk.compression=2", "disk.model=zram memory.frames=32"},
      {"os.frame_cost=1ns", ""},
      {"os.evict_cost=1ns", "memory.frames=9"},
      {"os.read_cost=1ns", ""},
      {"os.write_cost=1ns", "memory.frames=9"},
      {"os.request_cost=1ns", ""},
      {"os.free_low=5", "memory.frames=30"},
      {"os.free_high=20", "memory.frames=30 os.free_low=5"},
      {"os.cluster=1", "memory.frames=30 os.free_low=5"},
      {"os.io_buffers=copy", "process.io_every=9 os.copy_cost=1ns"},
      {"os.quantum=0", "clock.tick=10us os.first_touch=zero"},
      {"os.scheduler=fair", "disk.latency=10us os.quantum=60us"},
      {"os.fault_cost=1ns", ""},
      {"os.switch_cost=1ns", ""},
      {"os.interrupt_cost=1ns", ""},
      {"os.scan_cost=1ns", "memory.frames=9"},
      {"os.copy_cost=1ns", "os.first_touch=zero"},
      {"os.copy_size=512", "os.first_touch=zero os.copy_cost=1ns"},
      {"run.duration=1ms", ""},
      {"run.references=9", ""},
      {"run.warmup=9", ""},
      {"process.name=x", ""},
      {"process.trace=sort", ""},
      {"process.refs=1,2,1", ""},
      {"process.pattern=uniform", ""},
      {"process.pages=20", ""},
      {"process.writes=1", "memory.frames=9"},
      {"process.text_pages=3", ""},
      {"process.repeat=2", "process.pattern=sequential"},
      {"process.skew=2", ""},
      {"process.hot_pages=0.5", "process.pattern=hot-cold"},
      {"process.hot_references=0.99", "process.pattern=hot-cold"},
      {"process.locality=5", "process.pattern=phases"},
      {"process.phase_length=9", "process.pattern=phases"},
      {"process.rows=9", "process.pattern=matrix process.order=column"},
      {"process.columns=9", "process.pattern=matrix process.order=column"},
      {"process.element_size=4k", "process.pattern=matrix"},
      {"process.order=column", "process.pattern=matrix"},
      {"process.references=9", ""},
      {"process.count=3", ""},
      {"process.share=all", ""},
      {"process.start=1s", "run.duration=1100ms"},
      {"process.frames=3", "os.allocation=fixed process.frames=9"},
      {"process.locked_pages=3", "memory.frames=9"},
      {"process.address_space=8k", ""},
      {"process.io_every=9", ""},
      {"process.io_time=1s", "process.io_every=9"}};
  // These are shown by tests of their own: two must change nothing, and the others need a file.
  std::set<std::string> shown{"run.lockstep",   "run.slice",         "process.format", "process.addresses",
                              "process.loop",   "process.cpu_time",  "os.call_cost",   "os.files",
                              "os.file_device", "os.file_readahead", "os.read_around", "os.fault_around",
                              "os.zero_page"};
  std::map<std::string, Json> baselines;
  for (const auto& [change, setting] : cases) {
    const std::string words = "| name=p pattern=zipf text_pages=10 writes=0.3 references=300 count=2 " + setting + " ";
    if (!baselines.contains(setting)) baselines[setting] = timed("seed=1 " + words)["processes"];
    EXPECT_TRUE(timed((change.starts_with("seed") ? change + " " + words : words + change))["processes"] !=
                baselines[setting])
        << change;
    shown.insert(change.substr(0, change.find('=')));
  }
  for (const auto& key : scenario_keys()) EXPECT_TRUE(shown.contains(key.name)) << key.name;
  for (const auto& key : process_keys()) EXPECT_TRUE(shown.contains("process." + key.name)) << key.name;
}

TEST(Study, AnAxisTakesListsRangesAndOptions) {
  EXPECT_THAT(Axis::parse("memory.frames=4,8..24:8").values, testing::ElementsAre("4", "8", "16", "24"));
  EXPECT_THAT(Axis::parse("os.allocation=equal,pff:lower=1,upper=9").values,
              testing::ElementsAre("equal", "pff:lower=1:upper=9"));
  EXPECT_THAT(Axis::parse("memory.size=16k..32KiB:16k").values, testing::ElementsAre("16384", "32768"));
  EXPECT_REFUSED(Axis::parse("os.polcy=lru"), "os.policy");
}

TEST(Study, ConfidenceIntervalsFollowStudentsT) {
  const std::vector<Json> three{{{"a", {{"b", 1}}}}, {{"a", {{"b", 2}}}}, {{"a", {{"b", 6}}}}};
  EXPECT_DOUBLE_EQ(mean_of(three)["a"]["b"], 3);
  EXPECT_NEAR(confidence_of(three)["a"]["b"], 4.303 * std::sqrt(7.0 / 3), 0.001);
  std::vector<Json> many(20, {{"a", -1}});
  std::fill_n(many.begin(), 10, Json{{"a", 1}});
  EXPECT_NEAR(confidence_of(many)["a"], 2.093 / std::sqrt(19.0), 0.0002);
}

}  // namespace pagelab::test
