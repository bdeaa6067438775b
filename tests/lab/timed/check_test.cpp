// --check must be able to fail. These tests break a running machine behind its kernel's back.
#include "lab/machine/machine.h"
#include "lab/study/children.h"
#include "tests/lab/timed/events.h"

namespace pagelab::test {
namespace {

/// Runs a scenario, calls `harm` after four references, and returns the check's verdict.
/// The usual one is a loop of five dirty pages in four frames.
std::string verdict_after(
    const std::function<void(Machine&)>& harm,
    const std::string& words = "memory.frames=4 | pattern=sequential pages=5 writes=1 references=50") {
  return run_in_child([&]() -> std::string {
    const Scenario scenario = resolve(settings_from(words));
    Sources sources;
    Machine machine("machine", scenario, programs_of(scenario, sources, false), {.check = true});
    try {
      simulate_in_thread([&] {
        machine.board.processor.run({.references = 4});
        harm(machine);
        machine.board.processor.run({});
        machine.kernel.audit();
      });
    } catch (const RunError& error) {
      return error.what();
    }
    return "passed";
  });
}

/// Makes frame 0 look clean, so thoroughly that only the lost store can tell.
void drop_dirty_bit(Machine& machine) {
  const KernelTables tables = machine.kernel.tables();
  Pool& pool = *tables.frames[Frame{0}].pool;
  tables.mapper.clear_referenced(Frame{0});
  tables.mapper.clear_modified(Frame{0});
  pool.remove(Frame{0});
  pool.add(Frame{0});
  pool.introduce(Frame{0}, Arrival::demand);
  for (const std::uint32_t other : {1, 2, 3}) pool.use(Frame{other});
}

}  // namespace

TEST(Check, PassesAnUnharmedMachine) {
  EXPECT_EQ(verdict_after([](Machine&) {}), "passed");
}

TEST(Check, CatchesADroppedDirtyBit) {
  EXPECT_THAT(
      verdict_after(drop_dirty_bit),
      testing::HasSubstr("reference 6 to page 0x0 reached frame 1, which holds version 0 of it and not version 1"));
}

TEST(Check, CatchesADroppedWriteToAFile) {
  const Scratch scratch;
  const std::string lines = "1 map 0x10000 20K file=data shared\n" + touch("1 W", 0x10000, 5) + "1 read data 0 4K\n";
  const std::string words = "memory.frames=4 | trace=" + scratch.write("t.events", lines);
  EXPECT_EQ(verdict_after([](Machine&) {}, words), "passed");
  EXPECT_THAT(verdict_after(drop_dirty_bit, words),
              testing::ContainsRegex("its read of file .data. to page 0x0 .* holds version 0 of it and not version 1"));
}

TEST(Check, CatchesAMissedCopyOnWrite) {
  const Scratch scratch;
  const std::string lines = touch("1 W", 0, 3) + "1 fork 2\n1 wait 2\n1 R 0x0\n2 R 0x1000\n2 W 0x0\n";
  const std::string words = "| trace=" + scratch.write("t.events", lines);
  const auto let_child_write = [](Machine& machine) {
    machine.kernel.processes()[1].space.table.find(Page{0})->writable = true;
  };
  EXPECT_EQ(verdict_after([](Machine&) {}, words), "passed");
  const auto audit_at_once = [&](Machine& machine) {
    let_child_write(machine);
    machine.kernel.audit();
  };
  EXPECT_THAT(verdict_after(audit_at_once, words), testing::HasSubstr("would miss its copy-on-write"));
  const auto store_and_hide = [&](Machine& machine) {  // the child has gone before any audit can see its entry
    machine.kernel.audit();
    let_child_write(machine);
  };
  EXPECT_THAT(verdict_after(store_and_hide, words), testing::HasSubstr("holds version 4 of it and not version 1"));
}

TEST(Check, CatchesAMissedTlbInvalidation) {
  const auto keep_stale_entry = [](Machine& machine) {
    Tlb& tlb = *machine.board.cores[0].mmu.translator().tlbs().front();
    const TlbEntry stale = *tlb.find(Asid{0}, Page{0});
    machine.board.processor.run({.references = 5});  // evicts page 0
    tlb.fill(stale, 1);
  };
  EXPECT_THAT(verdict_after(keep_stale_entry), testing::HasSubstr("holds another page (0x4"));
  const auto audit_at_once = [&](Machine& machine) {
    keep_stale_entry(machine);
    machine.kernel.audit();
  };
  EXPECT_THAT(verdict_after(audit_at_once), testing::HasSubstr("stale TLB entry"));
}

TEST(Check, CatchesAMissedShootdown) {
  const std::string words =
      "cpu.cores=2 memory.frames=4 os.first_touch=zero tlb.ways=0 | pattern=uniform pages=5 writes=1 threads=2 "
      "references=500";
  const auto ignore_shootdowns = [](Machine& machine) {
    Tlb& tlb = *machine.board.cores[1].mmu.translator().tlbs().front();
    const std::vector<TlbEntry> before(tlb.entries().begin(), tlb.entries().end());
    machine.board.processor.run({.references = 100});
    tlb.drop_all(Asid{0});
    for (const TlbEntry& entry : before) {
      if (entry.rights != 0) tlb.fill(entry, 1);
    }
    machine.kernel.audit();
  };
  EXPECT_EQ(verdict_after([](Machine&) {}, words), "passed");
  EXPECT_THAT(verdict_after(ignore_shootdowns, words), testing::HasSubstr("stale TLB entry"));
}

TEST(Check, CatchesALeakedFrameAndALeakedSlot) {
  EXPECT_THAT(verdict_after([](Machine& machine) { machine.kernel.tables().pools.pin(Frame{2}); }),
              testing::HasSubstr("frame 2: its pins"));
  const auto leak_slot = [](Machine& machine) {
    MemoryObject stray;
    PageRecord page{&stray};
    machine.kernel.tables().swap.slot_of(page);
  };
  EXPECT_THAT(verdict_after(leak_slot), testing::HasSubstr("swap slot has leaked"));
}

}  // namespace pagelab::test
