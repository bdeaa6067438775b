// The board with a scripted kernel in place of the real one.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include "base/units.h"
#include "hw/board.h"

namespace pagelab {
namespace {

using namespace std::chrono_literals;

/// Runs five references to one page, which it reads from the disk at the first trap, and logs each entry.
class ScriptedKernel : public Supervisor {
 public:
  std::string log;

  ScriptedKernel(const HardwareConfig& config, Ports ports) : ports_(std::move(ports)), table_(config) {
    ports_.cores[0].mmu.activate(table_, Asid{0});
    context_.pending.references = program_;
  }

  Slice dispatch() override {
    return {.context = is_waiting_ || context_.pending.is_end() ? nullptr : &context_,
            .finished = context_.pending.is_end()};
  }
  void on_retire(const Batch& done, std::span<Frame> /*frames*/) override {
    note(fmt::format("retire{}", done.references.size()));
  }
  bool on_trap(const Reference& /*reference*/) override {
    note("trap");
    ports_.disk.submit({.submitted = ports_.cores[0].time.now()});
    ports_.devices.start(ThreadId{}, 1200ns);
    is_waiting_ = true;
    return false;
  }
  void on_disk(const DiskRequest& /*request*/) override {
    note("disk");
    table_.make(Page{}).present = true;
    is_waiting_ = false;
  }
  void on_device(ThreadId /*client*/) override { note("device"); }
  void on_tick() override { note("tick"); }
  void on_core(CoreId /*core*/) override {}
  Slice undisturbed_slice(CoreId /*core*/) override { return {}; }
  void on_joint_retire(std::span<const CoreProgress> /*cores*/, std::span<Frame> /*frames*/) override {}
  void before_transfers() override {}
  void on_call(const Event& /*call*/) override {}
  void on_exit() override {}
  void on_slice_end() override {}
  std::optional<Duration> resting_tick_cost() const override { return std::nullopt; }

 private:
  void note(const std::string& what) { log += fmt::format("{}@{} ", what, nanoseconds(ports_.cores[0].time.now())); }

  Ports ports_;
  PageTable table_;
  std::array<Reference, 5> program_{};
  Context context_;
  bool is_waiting_ = false;
};

[[noreturn]] void print_log_and_exit(Coupling coupling) {
  const HardwareConfig config{.disk = {.latency = 1200ns}, .tick = 1200ns};
  Board board("board", config, 1, coupling);
  ScriptedKernel kernel(config, board.ports());
  board.processor.install(kernel);
  sc_core::sc_spawn([&] { board.processor.run({}); });
  sc_core::sc_start();
  fmt::print(stderr, "{}end", kernel.log);
  std::_Exit(0);
}

}  // namespace

TEST(CpuDeathTest, TakesInterruptsBetweenReferencesDiskFirstInEveryMode) {
  for (const Coupling coupling : {Coupling::direct, Coupling::transactions, Coupling::lockstep}) {
    EXPECT_EXIT(print_log_and_exit(coupling), testing::ExitedWithCode(0),
                "trap@0 disk@1200 device@1200 tick@1200 retire3@2700 tick@2700 retire2@3700 tick@3700 end");
  }
}

}  // namespace pagelab
