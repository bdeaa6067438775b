#include "os/process/system_calls.h"

#include "os/check/checker.h"

namespace pagelab {
namespace {

/// The bytes of one page that a call covers, counted from the start of the page.
struct Covered {
  std::uint64_t first;
  std::uint64_t last;
};

Covered covered_by(const Event& call, Page page, PageSize size) {
  const std::uint64_t start = number(size.start_of(page));
  const std::uint64_t last = number(call.offset) + number(call.length) - 1;
  return {std::max(number(call.offset), start) - start, std::min(last - start, number(size.bytes()) - 1)};
}

/// Whether a write leaves none of what the file had in that page.
bool overwrites(const Event& call, Page page, PageSize size) {
  const auto [first, last] = covered_by(call, page, size);
  const std::uint64_t start = number(size.start_of(page));
  const std::uint64_t file_size = call.file_size ? number(*call.file_size) : UINT64_MAX;
  if (file_size <= start) return true;
  return first == 0 && last + 1 >= std::min(number(size.bytes()), file_size - start);
}

}  // namespace

SystemCalls::SystemCalls(const Parts& parts)
    : platform_(parts.platform),
      lifecycle_(parts.lifecycle),
      memory_(parts.memory),
      cache_(parts.cache),
      pools_(parts.pools),
      faults_(parts.faults),
      oracle_(parts.oracle),
      checker_(parts.checker) {}

void SystemCalls::step(Thread& thread, const Event& call) {
  if (!thread.call) return begin(thread, call);
  thread.fault.is_open() ? copy_page(thread, call) : ask_for_page(thread, call);
}

void SystemCalls::begin(Thread& thread, const Event& call) {
  using enum Event::Kind;
  Process& process = thread.process;
  // A trace that loops forks the same child again, and has to let its last life end first.
  if (call.kind == fork && lifecycle_.wait(thread, lifecycle_.child_of(process, call))) return;

  platform_.spend(platform_.config.call_cost);
  for (Observer* observer : platform_.observers) observer->on_call(platform_.now(), thread, call);
  if (call.kind != read && call.kind != write) thread.context.pending = {};
  switch (call.kind) {
    case map: return memory_.map(process, call);
    case unmap: return memory_.unmap(process, pages_given_up(call.start, call.length, page_size()));
    case remap: return memory_.remap(process, call);
    case discard: return memory_.discard(process, pages_given_up(call.start, call.length, page_size()));
    case read:
    case write: return begin_file_call(thread, call);
    case fork: return lifecycle_.fork(process, lifecycle_.child_of(process, call));
    case exec: return memory_.exec(process);
    case exit: return lifecycle_.end(thread, State::exited);
    case wait: return void(lifecycle_.wait(thread, lifecycle_.child_of(process, call)));
    case compute: return;  // the CPU's own work
  }
}

void SystemCalls::begin_file_call(Thread& thread, const Event& call) {
  const PageRange pages = pages_touched(number(call.offset), call.length, page_size());
  if (pages.empty()) {
    thread.context.pending = {};
    return;
  }
  MemoryObject& file = cache_.open(call);
  oracle_.note_calls(thread.process, file);
  if (call.kind == Event::Kind::read) thread.process.read_windows[file.id].start(pages);
  thread.call = {&file, pages};
}

void SystemCalls::ask_for_page(Thread& thread, const Event& call) {
  Process& process = thread.process;
  MemoryObject& file = *thread.call->file;
  PageRecord& page = cache_.page_of(file, thread.call->rest.first, process);
  const bool is_missing = page.frame == kNoFrame;
  process.count(is_missing ? Count::cache_misses : Count::cache_hits);
  if (call.kind == Event::Kind::write) {
    return faults_.begin_for_call(thread, page, overwrites(call, page.index, page_size()), {});
  }
  const std::uint64_t most = Prepager::window_limit(process, platform_.config.file_readahead);
  faults_.begin_for_call(thread, page, false,
                         process.read_windows[file.id].plan(page.index, is_missing, file.end_of_file, most));
}

void SystemCalls::copy_page(Thread& thread, const Event& call) {
  PageRange& rest = thread.call->rest;
  const bool writes = call.kind == Event::Kind::write;
  const auto [first, last] = covered_by(call, rest.first, page_size());
  const double share = static_cast<double>(last - first + 1) / static_cast<double>(number(page_size().bytes()));
  platform_.spend(std::chrono::round<Duration>(platform_.config.copy_cost * share));
  if (checker_ != nullptr) checker_->on_file_access(thread.process, call, rest.first, thread.fault.frame());
  oracle_.advance(thread, 1);
  pools_.note_kernel_use(thread.fault.frame(), writes);
  faults_.close(thread);
  rest.first = rest.first + 1;
  if (!rest.empty()) return;
  thread.call.reset();
  thread.context.pending = {};
}

}  // namespace pagelab
