// --check must be able to fail. These tests break a running machine behind its kernel's back.
#include "lab/machine/machine.h"
#include "lab/study/children.h"
#include "tests/lab/timed/timed.h"

namespace pagelab::test {
namespace {

/// Runs a loop of five dirty pages in four frames, calls `harm` after four references, and returns the check's verdict.
std::string verdict_after(const std::function<void(Machine&)>& harm) {
  return run_in_child([&]() -> std::string {
    const Scenario scenario =
        resolve(settings_from("memory.frames=4 | pattern=sequential pages=5 writes=1 references=50"));
    Sources sources;
    Machine machine("machine", scenario, programs_of(scenario, sources, false), {.check = true});
    try {
      simulate_in_thread([&] {
        machine.board.cpu.run({.references = 4});
        harm(machine);
        machine.board.cpu.run({});
        machine.kernel.audit();
      });
    } catch (const RunError& error) {
      return error.what();
    }
    return "passed";
  });
}

}  // namespace

TEST(Check, PassesAnUnharmedMachine) {
  EXPECT_EQ(verdict_after([](Machine&) {}), "passed");
}

TEST(Check, CatchesADroppedDirtyBit) {
  const auto drop_everywhere = [](Machine& machine) {  // so thoroughly that only the lost store can tell
    MemoryManager& memory = machine.kernel.memory();
    Pool& pool = *memory.frames[Frame{0}].pool;
    memory.mapper.clear_referenced(Frame{0});
    memory.mapper.clear_modified(Frame{0});
    pool.remove(Frame{0});
    pool.add(Frame{0});
    pool.introduce(Frame{0}, Arrival::demand);
    for (const std::uint32_t other : {1, 2, 3}) pool.use(Frame{other});
  };
  EXPECT_THAT(
      verdict_after(drop_everywhere),
      testing::HasSubstr("reference 6 to page 0x0 reached frame 1, which holds version 0 of it and not version 1"));
}

TEST(Check, CatchesAMissedTlbInvalidation) {
  const auto keep_stale_entry = [](Machine& machine) {
    Tlb& tlb = *machine.board.mmu.translator().tlbs().front();
    const TlbEntry stale = *tlb.find(Asid{0}, Page{0});
    machine.board.cpu.run({.references = 5});  // evicts page 0
    tlb.fill(stale, 0);
  };
  EXPECT_THAT(verdict_after(keep_stale_entry), testing::HasSubstr("holds another page (0x4"));
  const auto audit_at_once = [&](Machine& machine) {
    keep_stale_entry(machine);
    machine.kernel.audit();
  };
  EXPECT_THAT(verdict_after(audit_at_once), testing::HasSubstr("stale TLB entry"));
}

TEST(Check, CatchesALeakedFrameAndALeakedSlot) {
  EXPECT_THAT(verdict_after([](Machine& machine) { machine.kernel.memory().pin(Frame{2}); }),
              testing::HasSubstr("frame 2: its pins"));
  const auto leak_slot = [](Machine& machine) {
    AddressSpace stray;
    machine.kernel.memory().swap.slot_of(PageRef::in(stray, Page{0}));
  };
  EXPECT_THAT(verdict_after(leak_slot), testing::HasSubstr("swap slot has leaked"));
}

}  // namespace pagelab::test
