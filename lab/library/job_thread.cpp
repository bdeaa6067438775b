#include "lab/library/job_thread.h"

namespace pagelab {

JobThread::JobThread(const sc_core::sc_module_name& name) : sc_module(name) {
  SC_THREAD(do_jobs);
  set_stack_size(8U << 20);  // users' policies run on it
}

void JobThread::perform(std::function<void()> work) {
  const auto job = std::make_shared<Job>(Job{std::move(work)});
  waiting_.push_back(job);
  asked_.notify();
  while (!job->is_done) sc_core::wait(finished_);
  if (job->failure) std::rethrow_exception(job->failure);
}

void JobThread::do_jobs() {
  while (true) {
    while (waiting_.empty()) wait(asked_);
    const std::shared_ptr<Job> job = waiting_.front().lock();
    waiting_.pop_front();
    if (!job) continue;
    try {
      job->work();
    } catch (const sc_core::sc_unwind_exception&) {
      throw;
    } catch (const std::exception&) {
      job->failure = std::current_exception();
    }
    job->is_done = true;
    finished_.notify();
  }
}

}  // namespace pagelab
