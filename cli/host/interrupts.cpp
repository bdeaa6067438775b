#include "cli/host/interrupts.h"

#include <unistd.h>
#include <atomic>
#include <csignal>

#include "cli/host/progress.h"
#include "lab/study/children.h"

namespace pagelab::cli {
namespace {

std::atomic<TemporaryName*> newest_temporary{nullptr};

void leave_on_signal(int signal) {
  stop_children();
  TemporaryName::remove_all();
  Progress::erase_line();
  _exit(128 + signal);
}

}  // namespace

void handle_interrupts() {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    if (std::signal(signal, leave_on_signal) == SIG_IGN) std::signal(signal, SIG_IGN);
  }
  // A write beyond `ulimit -f` then fails with an error, as on a full disk. Unlike SIG_IGN, exec() resets a handler.
  std::signal(SIGXFSZ, [](int) {});
}

TemporaryName::TemporaryName(std::string path) : path_(std::move(path)), owner_(getpid()), older_(newest_temporary) {
  newest_temporary = this;
}

TemporaryName::~TemporaryName() {
  remove();
  if (newest_temporary == this) newest_temporary = older_;
  for (TemporaryName* name = newest_temporary; name != nullptr; name = name->older_) {
    if (name->older_ == this) name->older_ = older_;
  }
}

void TemporaryName::remove_all() {
  for (const TemporaryName* name = newest_temporary; name != nullptr; name = name->older_) name->remove();
}

void TemporaryName::remove() const {
  if (getpid() == owner_) unlink(path_.c_str());
}

}  // namespace pagelab::cli
