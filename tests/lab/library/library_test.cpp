#include <gmock/gmock.h>
#include <pagelab/paged_memory.h>
#include <tlm_utils/simple_initiator_socket.h>

#include "base/random.h"
#include "lab/study/children.h"
#include "tests/support/errors.h"

namespace pagelab {
namespace {

using Data = std::vector<unsigned char>;
using sc_core::sc_time;

/// Someone else's platform: an initiator on a 64-bit bus, bound to a paged memory.
struct Host : sc_core::sc_module {
  tlm_utils::simple_initiator_socket<Host, 64> socket{"socket"};
  PagedMemory<64> memory;

  Host(const sc_core::sc_module_name& name, const Simulation& machine) : sc_module(name), memory("memory", machine) {
    socket.bind(memory.socket);
  }

  static void prepare(tlm::tlm_generic_payload& payload, tlm::tlm_command command, std::uint64_t address, Data& data) {
    payload.set_command(command);
    payload.set_address(address);
    payload.set_data_ptr(data.data());
    payload.set_data_length(static_cast<unsigned>(data.size()));
    payload.set_streaming_width(payload.get_data_length());
  }

  tlm::tlm_response_status send(tlm::tlm_generic_payload& payload) {
    sc_time delay;
    socket->b_transport(payload, delay);
    wait(delay);
    return payload.get_response_status();
  }

  tlm::tlm_response_status send(tlm::tlm_command command, std::uint64_t address, Data& data, Data enables = {}) {
    tlm::tlm_generic_payload payload;
    prepare(payload, command, address, data);
    payload.set_byte_enable_ptr(enables.empty() ? nullptr : enables.data());
    payload.set_byte_enable_length(static_cast<unsigned>(enables.size()));
    return send(payload);
  }

  unsigned debug(tlm::tlm_command command, std::uint64_t address, Data& data) {
    tlm::tlm_generic_payload payload;
    prepare(payload, command, address, data);
    return socket->transport_dbg(payload);
  }
};

/// Runs `threads` copies of `body` on a host in a child process, until nothing is left to simulate.
/// The child prints its own failures.
void on_host(const Simulation& machine, const std::function<void(Host&, int)>& body, int threads = 1,
             sc_core::sc_time_unit resolution = sc_core::SC_PS) {
  const std::string verdict = run_in_child([&] {
    sc_core::sc_set_time_resolution(1, resolution);
    Host host("host", machine);
    int finished = 0;
    for (int i = 0; i < threads; ++i) {
      sc_core::sc_spawn_options options;
      options.set_stack_size(1 << 20);
      sc_core::sc_spawn([&, i] { body(host, i), ++finished; }, nullptr, &options);
    }
    sc_core::sc_start();
    return finished == threads && !testing::Test::HasFailure() ? "passed" : "failed";
  });
  EXPECT_EQ(verdict, "passed");
}

Simulation tiny_machine() {
  return Simulation().set("memory.page_size", "16").set("memory.frames", "8").set("cpu.address_bits", "16");
}

/// Random reads and writes, timed and debug, in 512 bytes of its own, against a plain array.
void exercise(Host& host, int thread) {
  Random random(thread);
  Data model(512);
  for (int i = 0; i < 3000; ++i) {
    Data data(1 + random.below(40));
    for (unsigned char& byte : data) byte = static_cast<unsigned char>(random.bits());
    const std::uint64_t start = random.below(model.size() - data.size());
    const bool writes = random.below(3) == 0;
    const bool debugs = random.below(4) == 0;
    const Data enables = !debugs && random.below(4) == 0 ? Data{0xff, 0, 0xff} : Data{};
    Data expected = data;
    for (std::size_t k = 0; k < data.size(); ++k) {
      if (enables.empty() || enables[k % 3] != 0) writes ? model[start + k] = data[k] : expected[k] = model[start + k];
    }
    const tlm::tlm_command command = writes ? tlm::TLM_WRITE_COMMAND : tlm::TLM_READ_COMMAND;
    const std::uint64_t address = start + thread * model.size();
    ASSERT_TRUE(debugs ? host.debug(command, address, data) == data.size()
                       : host.send(command, address, data, enables) == tlm::TLM_OK_RESPONSE);
    ASSERT_EQ(data, expected) << "access " << i;
  }
}

}  // namespace

TEST(PagedMemory, HoldsWhatAPlainArrayDoes) {
  on_host(tiny_machine(), exercise);
  on_host(tiny_machine().set("os.policy", "wsclock").set("os.prefetch", "next").set("page_table.rm_bits", "software"),
          exercise, 3);
  on_host(tiny_machine()
              .set("os.free_low", "2")
              .set("os.first_touch", "zero")
              .set("disk.model", "ssd")
              .set("tlb.latency", "300ps"),
          exercise, 3, sc_core::SC_NS);
}

TEST(PagedMemory, TakesTheTextbookTimeAtAnyResolution) {
  for (const auto resolution : {sc_core::SC_FS, sc_core::SC_PS, sc_core::SC_NS}) {
    const auto across_two_pages_twice = [](Host& host, int /*thread*/) {
      Data data(4);
      sc_core::wait(1, sc_core::SC_MS);
      host.send(tlm::TLM_WRITE_COMMAND, 14, data);
      host.send(tlm::TLM_READ_COMMAND, 14, data);
      EXPECT_EQ(sc_core::sc_time_stamp(), sc_time(1000 + 20'000 + 2, sc_core::SC_US));
      EXPECT_EQ(host.memory.result().number("system.faults"), 2);
      EXPECT_FALSE(sc_core::sc_pending_activity()) << "its clock must not keep the host's simulation going";
    };
    on_host(tiny_machine(), across_two_pages_twice, 1, resolution);
  }
}

TEST(PagedMemory, AnswersErrorsRefusesDmiAndDebugsWithoutATrace) {
  on_host(tiny_machine(), [](Host& host, int /*thread*/) {
    Data data(4);
    const std::string before = host.memory.result().json();
    EXPECT_EQ(host.send(tlm::TLM_READ_COMMAND, 0xfffe, data), tlm::TLM_ADDRESS_ERROR_RESPONSE);
    EXPECT_EQ(host.send(tlm::TLM_READ_COMMAND, UINT64_MAX, data), tlm::TLM_ADDRESS_ERROR_RESPONSE);
    EXPECT_EQ(host.send(tlm::TLM_IGNORE_COMMAND, 0, data), tlm::TLM_OK_RESPONSE);
    EXPECT_EQ(host.debug(tlm::TLM_WRITE_COMMAND, 0xfffe, data), 2U);
    tlm::tlm_generic_payload payload;
    Host::prepare(payload, tlm::TLM_READ_COMMAND, 0, data);
    tlm::tlm_dmi dmi;
    EXPECT_FALSE(host.socket->get_direct_mem_ptr(payload, dmi));
    payload.set_byte_enable_ptr(data.data());
    EXPECT_EQ(host.send(payload), tlm::TLM_BYTE_ENABLE_ERROR_RESPONSE);
    payload.set_streaming_width(2);
    EXPECT_EQ(host.send(payload), tlm::TLM_BURST_ERROR_RESPONSE);
    EXPECT_EQ(host.memory.result().json(), before);
    EXPECT_EQ(sc_core::sc_time_stamp(), sc_core::SC_ZERO_TIME);
  });
}

TEST(PagedMemory, OutlivesACallerThatIsResetOrKilledInAFault) {
  for (const bool kills : {false, true}) {
    on_host(tiny_machine(), [kills](Host& host, int /*thread*/) {
      int lives = 0;
      sc_core::sc_spawn_options options;
      options.set_stack_size(1 << 20);
      const auto write_a_page = [&] {
        Data data(4, static_cast<unsigned char>(++lives));
        host.send(tlm::TLM_WRITE_COMMAND, 16UL * lives, data);
      };
      sc_core::sc_process_handle caller = sc_core::sc_spawn(write_a_page, nullptr, &options);
      sc_core::wait(1, sc_core::SC_MS);  // a tenth of the way through the fault
      kills ? caller.kill() : caller.reset();
      sc_core::wait(50, sc_core::SC_MS);
      Data data(4);
      host.send(tlm::TLM_READ_COMMAND, 16, data);
      EXPECT_EQ(data, Data(4, 1)) << "a transaction that has begun is carried through";
      host.send(tlm::TLM_READ_COMMAND, 32, data);
      EXPECT_EQ(data, Data(4, kills ? 0 : 2));
      EXPECT_EQ(host.memory.result().number("system.faults"), 2);
    });
  }
}

TEST(PagedMemory, HoldsACallerBackToTheTimeOfOneThatRanAhead) {
  on_host(
      tiny_machine().set("os.first_touch", "zero"),
      [](Host& host, int thread) {
        Data data(4);
        tlm::tlm_generic_payload payload;
        Host::prepare(payload, tlm::TLM_READ_COMMAND, 0, data);
        sc_core::wait(thread, sc_core::SC_US);
        sc_time delay(thread == 0 ? 1000 : 0, sc_core::SC_US);
        host.socket->b_transport(payload, delay);
        EXPECT_EQ(sc_core::sc_time_stamp() + delay, sc_time(1'000'500 + 500 * thread, sc_core::SC_NS));
      },
      2);
}

TEST(PagedMemory, RefusesAMachineThatItCannotBe) {
  EXPECT_REFUSED(on_host(Simulation().add_trace("sort"), {}), "no process");
  EXPECT_REFUSED(on_host(Simulation().set("os.policy", "opt"), {}), "ahead of time");
}

TEST(Simulation, RunsAgainAndAgainAndIsAValue) {
  const Simulation loop = Simulation::parse("[[process]]\npattern = 'sequential'\npages = 10\nreferences = 100");
  EXPECT_EQ(Simulation(loop).set("memory.frames", "9").run().number("system.faults"), 100);
  EXPECT_EQ(loop.run().number("processes.0.faults"), 10);
  EXPECT_REFUSED(loop.run().number("system.falts"), "did you mean \"faults\"");
  EXPECT_REFUSED(Simulation(loop).set("os.policy", "clok").run(), "clock");
  EXPECT_EQ(Simulation::load("thrashing").set("run.references", "50").run().number("system.references"), 50);
}

}  // namespace pagelab
