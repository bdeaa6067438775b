#pragma once

#include <deque>
#include <functional>
#include <memory>
#include <systemc>

namespace pagelab {

/// A SystemC thread that does jobs for other threads, one at a time and in the order of asking.
///
/// A reset or a kill unwinds a thread from wherever it waits. Work that must not stop half way therefore runs here,
/// where nobody resets it.
class JobThread : public sc_core::sc_module {
 public:
  explicit JobThread(const sc_core::sc_module_name& name);

  /// Waits until `work` is done, and throws what it threw. If the caller is reset or killed meanwhile, work that has
  /// begun goes on to its end, and other work is dropped. So `work` must own all that it uses.
  void perform(std::function<void()> work);

 private:
  struct Job {
    std::function<void()> work;
    bool is_done = false;
    std::exception_ptr failure;
  };

  SC_HAS_PROCESS(JobThread);
  void do_jobs();

  std::deque<std::weak_ptr<Job>> waiting_;  ///< each is kept alive by its caller's stack
  sc_core::sc_event asked_;
  sc_core::sc_event finished_;
};

}  // namespace pagelab
