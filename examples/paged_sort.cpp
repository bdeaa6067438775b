// An initiator that knows only TLM-2.0 sorts an array four times the size of its memory.
// It writes the addresses that it issued to the file that its argument names, as a trace for `pagelab replay`.
#include <tlm_utils/simple_initiator_socket.h>

#include <algorithm>
#include <fstream>
#include <iostream>
#include <random>
#include <systemc>
#include <tlm>
#include <vector>

class Sorter : public sc_core::sc_module {
 public:
  tlm_utils::simple_initiator_socket<Sorter> socket{"socket"};
  bool is_right = false;

  SC_HAS_PROCESS(Sorter);
  Sorter(const sc_core::sc_module_name& name, std::size_t words, std::ostream& trace)
      : sc_module(name), words_(words), trace_(trace) {
    SC_THREAD(work);
  }

 private:
  void work() {
    std::vector<std::uint32_t> expected(words_);
    std::ranges::generate(expected,
                          [random = std::minstd_rand()]() mutable { return static_cast<std::uint32_t>(random()); });
    for (std::size_t i = 0; i < words_; ++i) store(i, expected[i]);
    shell_sort();
    std::ranges::sort(expected);
    std::size_t next = 0;
    is_right = std::ranges::all_of(expected, [&](std::uint32_t value) { return load(next++) == value; });
  }

  void shell_sort() {
    for (std::size_t gap = words_ / 3 + 1, last = 0; last != 1; last = gap, gap = gap / 3 + 1) {
      for (std::size_t i = gap; i < words_; ++i) {
        const std::uint32_t value = load(i);
        std::size_t hole = i;
        for (std::uint32_t other = 0; hole >= gap && (other = load(hole - gap)) > value; hole -= gap)
          store(hole, other);
        store(hole, value);
      }
    }
  }

  std::uint32_t load(std::size_t index) { return transact(tlm::TLM_READ_COMMAND, index, 0); }
  void store(std::size_t index, std::uint32_t value) { transact(tlm::TLM_WRITE_COMMAND, index, value); }

  std::uint32_t transact(tlm::tlm_command command, std::size_t index, std::uint32_t value) {
    tlm::tlm_generic_payload payload;
    payload.set_command(command);
    payload.set_address(index * sizeof value);
    payload.set_data_ptr(reinterpret_cast<unsigned char*>(&value));
    payload.set_data_length(sizeof value);
    payload.set_streaming_width(sizeof value);
    sc_core::sc_time delay;
    socket->b_transport(payload, delay);
    if (payload.is_response_error()) SC_REPORT_ERROR("sorter", payload.get_response_string().c_str());
    wait(delay);
    trace_ << "0x" << std::hex << payload.get_address() << (payload.is_write() ? " W\n" : " R\n");
    return value;
  }

  std::size_t words_;
  std::ostream& trace_;
};

// Only the platform knows that the memory is pagelab's.
#include <pagelab/paged_memory.h>

int sc_main(int argc, char* argv[]) {
  sc_core::sc_set_time_resolution(1, sc_core::SC_NS);
  std::ofstream trace;
  if (argc > 1) trace.open(argv[1]);
  if (!trace) {
    std::cerr << "cannot write " << argv[1] << "\n";
    return 1;
  }
  Sorter sorter("sorter", 8192, trace);
  pagelab::PagedMemory<> memory("memory",
                                pagelab::Simulation().set("memory.size", "8KiB").set("memory.page_size", "1KiB"));
  sorter.socket.bind(memory.socket);
  sc_core::sc_start();

  const auto figure = [&](const char* path) { return static_cast<std::uint64_t>(memory.result().number(path)); };
  std::cout << (sorter.is_right ? "sorted" : "wrong") << " with " << figure("system.faults") << " faults and "
            << figure("system.disk_writes") << " writes in " << sc_core::sc_time_stamp().to_seconds() << " s\n";
  return sorter.is_right ? 0 : 1;
}
