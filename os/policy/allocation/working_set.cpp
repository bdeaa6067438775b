#include "os/policy/allocation/allocator.h"

namespace pagelab {
namespace {

/// Denning's working-set policy: a process holds the pages that it has used within the window, and no others.
class WorkingSetAllocator : public Allocator {
 public:
  explicit WorkingSetAllocator(const AllocatorSetup& setup)
      : quotas_(setup.quotas), window_(Window::from(setup.options, setup.hardware)) {}

  bool is_global() const override { return false; }
  std::optional<Window> window() const override { return window_; }

  void divide(std::span<Process* const> resident) override {
    for (Process* process : resident) follow(*process);
  }

  void before_load(Process& process, Page page) override {
    process.working_set->admit(page);
    follow(process);
  }

  void on_expire(Process& process, std::span<const Page> pages) override {
    quotas_.release(process, pages);
    follow(process);
  }

 private:
  void follow(Process& process) {
    quotas_.set_quota(process, std::clamp<std::uint64_t>(process.working_set->size(), 1, quotas_.frames()));
  }

  Quotas& quotas_;
  Window window_;
};

}  // namespace

std::unique_ptr<Allocator> make_working_set_allocator(const AllocatorSetup& setup) {
  return std::make_unique<WorkingSetAllocator>(setup);
}

}  // namespace pagelab
