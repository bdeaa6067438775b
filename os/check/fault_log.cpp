#include <spdlog/spdlog.h>

#include "base/names.h"
#include "base/units.h"
#include "os/check/observer.h"
#include "os/process/process.h"

namespace pagelab {
namespace {

std::string story_of(const PageEvent& event) {
  std::string page = fmt::format("page {:#x}", number(event.page));
  if (!event.file.empty()) page += " of " + quote(event.file);
  const std::uint32_t frame = number(event.frame);
  switch (event.step) {
    case Step::trap: return fmt::format("fault: {} of {}", name_of(event.thread->fault.reference().access), page);
    case Step::wait_for_frame: return fmt::format("  no frame to be had for {}: wait", page);
    case Step::evict: return fmt::format("  evict {} from frame {}", page, frame);
    case Step::write: return fmt::format("  write dirty {} from frame {}", page, frame);
    case Step::read: return fmt::format("  read {} into frame {}", page, frame);
    case Step::zero_fill: return fmt::format("  fill frame {} with zeros for {}", frame, page);
    case Step::copy: return fmt::format("  copy shared {} into frame {}", page, frame);
    case Step::reclaim: return fmt::format("  take {} back from the free list, in frame {}", page, frame);
    case Step::arrive: return fmt::format("  {} is in frame {}", page, frame);
    case Step::restart: return fmt::format("  map {} to frame {}, and restart", page, frame);
    case Step::huge_fill: return fmt::format("  fill a huge page with zeros, from {} in frame {}", page, frame);
    case Step::huge_split: return fmt::format("  split the huge page that starts at {}", page);
  }
  return {};
}

std::string story_of(const Event& call) {
  using enum Event::Kind;
  const std::string range = fmt::format("{} at {:#x}", format_bytes(call.length), number(call.start));
  const std::string place = fmt::format("{} from byte {}", quote(call.file), number(call.offset));
  switch (call.kind) {
    case map:
      return fmt::format("map {}: {}, {}", range, call.file.empty() ? "anonymous" : place,
                         call.shared ? "shared" : "private");
    case unmap: return "unmap " + range;
    case remap: return fmt::format("move {} to {:#x}", range, number(call.destination));
    case discard: return "discard " + range;
    case read: return fmt::format("read {} of {}", format_bytes(call.length), place);
    case write: return fmt::format("write {} of {}", format_bytes(call.length), place);
    case fork: return "fork";
    case exec: return "exec";
    case exit: return "exit";
    case wait: return "wait for a child";
    case compute: break;
  }
  return {};
}

class FaultLog : public Observer {
 public:
  explicit FaultLog(bool names_cores) : names_cores_(names_cores) {}

  void on_state(Duration now, const Thread& thread) override {
    const std::string state = thread.state == State::child ? "waiting for a child" : name_of(thread.state);
    const bool has_core = names_cores_ && thread.state == State::running;
    say(now, name_of(thread), "is now " + state + (has_core ? fmt::format(" on core {}", number(*thread.core)) : ""));
  }
  void on_call(Duration now, const Thread& thread, const Event& call) override {
    say(now, name_of(thread), "call: " + story_of(call));
  }
  void on_page(Duration now, const PageEvent& event) override {
    say(now, event.thread != nullptr ? name_of(*event.thread) : event.process.program.name, story_of(event));
  }
  void on_shootdown(Duration now, CoreId from, CoreId to) override {
    say(now, fmt::format("core {}", number(from)), fmt::format("  shoot down TLB entries of core {}", number(to)));
  }

 private:
  static void say(Duration now, const std::string& who, const std::string& what) {
    spdlog::debug("{:14.6f} ms  {:12} {}", nanoseconds(now) / 1e6, printable(who), what);
  }

  bool names_cores_;
};

}  // namespace

std::unique_ptr<Observer> make_fault_log(bool names_cores) { return std::make_unique<FaultLog>(names_cores); }

}  // namespace pagelab
