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
    case Step::trap: {
      constexpr std::array kAccesses{"load", "store", "fetch"};
      return fmt::format("fault: {} of {}", kAccesses[static_cast<int>(event.process.thread.fault.reference().access)],
                         page);
    }
    case Step::wait_for_frame: return fmt::format("  no frame to be had for {}: wait", page);
    case Step::evict: return fmt::format("  evict {} from frame {}", page, frame);
    case Step::write: return fmt::format("  write dirty {} from frame {}", page, frame);
    case Step::read: return fmt::format("  read {} into frame {}", page, frame);
    case Step::zero_fill: return fmt::format("  fill frame {} with zeros for {}", frame, page);
    case Step::copy: return fmt::format("  copy shared {} into frame {}", page, frame);
    case Step::reclaim: return fmt::format("  take {} back from the free list, in frame {}", page, frame);
    case Step::arrive: return fmt::format("  {} is in frame {}", page, frame);
    case Step::restart: return fmt::format("  map {} to frame {}, and restart", page, frame);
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
  void on_state(Duration now, const Process& process) override {
    const State state = process.thread.state;
    say(now, process, fmt::format("is now {}", state == State::child ? "waiting for a child" : name_of(state)));
  }
  void on_call(Duration now, const Process& process, const Event& call) override {
    say(now, process, "call: " + story_of(call));
  }
  void on_page(Duration now, const PageEvent& event) override { say(now, event.process, story_of(event)); }

 private:
  static void say(Duration now, const Process& process, const std::string& what) {
    spdlog::debug("{:14.6f} ms  {:12} {}", nanoseconds(now) / 1e6, printable(process.program.name), what);
  }
};

}  // namespace

std::unique_ptr<Observer> make_fault_log() { return std::make_unique<FaultLog>(); }

}  // namespace pagelab
