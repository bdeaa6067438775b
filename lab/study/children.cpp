#include "lab/study/children.h"

#include <fmt/format.h>
#include <pagelab/error.h>
#include <poll.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <csignal>
#include <cstring>
#include <list>
#include <thread>
#include <utility>

#ifdef __linux__
#include <sched.h>
#include <sys/prctl.h>
#include "base/errors.h"
#endif

namespace pagelab {
namespace {

std::array<std::atomic<pid_t>, kMostJobs> living_children{};

int reap(pid_t child) {
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  return status;
}

ChildOutcome attempt_work(const std::function<std::string()>& work) {
  try {
    return {ChildOutcome::Kind::done, work()};
  } catch (const InputError& error) {
    return {ChildOutcome::Kind::bad_input, error.what()};
  } catch (const std::bad_alloc&) {
    return {ChildOutcome::Kind::failed, kHostOutOfMemory};
  } catch (const std::exception& error) {
    return {ChildOutcome::Kind::failed, error.what()};
  }
}

/// Sends the text and then the kind, so that a message that was cut short shows.
[[noreturn]] void be_child(pid_t parent, int pipe, const std::function<std::string()>& work) noexcept {
  for (auto& sibling : living_children) sibling = 0;
#ifdef __linux__
  prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
  if (getppid() != parent) _exit(1);
  const ChildOutcome outcome = attempt_work(work);
  const std::string message = outcome.text + '\0' + static_cast<char>(outcome.kind);
  for (std::string_view left = message; !left.empty();) {
    const ssize_t written = write(pipe, left.data(), left.size());
    if (written < 0 && errno != EINTR) _exit(1);
    left.remove_prefix(std::max<ssize_t>(written, 0));
  }
  std::fflush(nullptr);
  _exit(0);
}

class Child {
 public:
  Child(std::size_t index, const std::function<std::string()>& work) : index_(index) {
    std::array<int, 2> ends{};
    if (pipe(ends.data()) != 0) fail_to_start();
    std::fflush(nullptr);
    const pid_t parent = getpid();
    const pid_t child = fork();
    if (child == 0) be_child(parent, ends[1], work);
    const int error = errno;
    close(ends[1]);
    pipe_ = ends[0];
    if (child < 0) {
      close(pipe_);
      errno = error;
      fail_to_start();
    }
    slot_ = std::ranges::find_if(living_children, [&](std::atomic<pid_t>& slot) {
      pid_t vacant = 0;
      return slot.compare_exchange_strong(vacant, child);
    });
  }
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;

  ~Child() {
    close(pipe_);
    if (const pid_t child = slot_->exchange(0)) {
      kill(child, SIGKILL);
      reap(child);
    }
  }

  std::size_t index() const { return index_; }
  int pipe_end() const { return pipe_; }

  /// Takes what has arrived. Returns false at the end.
  bool receive() {
    std::array<char, 1U << 16> buffer{};
    const ssize_t count = read(pipe_, buffer.data(), buffer.size());
    if (count > 0) message_.append(buffer.data(), count);
    return count > 0 || (count < 0 && errno == EINTR);
  }

  ChildOutcome finish() {
    const int status = reap(*slot_);
    *slot_ = 0;
    if (message_.size() >= 2 && message_[message_.size() - 2] == '\0') {
      return {static_cast<ChildOutcome::Kind>(message_.back()), message_.substr(0, message_.size() - 2)};
    }
    const std::string cause =
        WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : fmt::format("status {}", WEXITSTATUS(status));
    return {ChildOutcome::Kind::killed, fmt::format("its process ended with no result ({})", cause)};
  }

 private:
  [[noreturn]] static void fail_to_start() {
    throw RunError(fmt::format("cannot start a process for a run: {}; use fewer jobs", std::strerror(errno)));
  }

  std::size_t index_;
  int pipe_ = -1;
  std::atomic<pid_t>* slot_ = nullptr;
  std::string message_;
};

}  // namespace

const std::string& ChildOutcome::value() const {
  if (kind == Kind::bad_input) throw InputError(text);
  if (kind != Kind::done) throw RunError(text);
  return text;
}

void run_in_children(std::span<const std::size_t> indices, std::size_t jobs,
                     const std::function<std::string(std::size_t)>& work,
                     const std::function<void(std::size_t, const ChildOutcome&)>& on_done) {
  std::list<Child> children;
  while (!indices.empty() || !children.empty()) {
    for (; !indices.empty() && children.size() < std::min(jobs, kMostJobs); indices = indices.subspan(1)) {
      children.emplace_back(indices.front(), [&] { return work(indices.front()); });
    }
    std::vector<pollfd> pipes;
    for (const Child& child : children) pipes.push_back({child.pipe_end(), POLLIN, 0});
    if (poll(pipes.data(), pipes.size(), -1) < 0) continue;
    auto child = children.begin();
    for (const pollfd& pipe : pipes) {
      if (pipe.revents == 0 || child->receive()) {
        ++child;
        continue;
      }
      on_done(child->index(), child->finish());
      child = children.erase(child);
    }
  }
}

std::string run_in_child(const std::function<std::string()>& work) {
  std::string text;
  run_in_children(
      std::array<std::size_t, 1>{}, 1, [&](std::size_t) { return work(); },
      [&](std::size_t, const ChildOutcome& outcome) { text = outcome.value(); });
  return text;
}

void stop_children() {
  for (auto& slot : living_children) {
    if (const pid_t child = slot.exchange(0)) {
      kill(child, SIGKILL);
      reap(child);
    }
  }
}

std::size_t usable_cores() {
#ifdef __linux__
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof cores, &cores) == 0) return std::min<std::size_t>(CPU_COUNT(&cores), kMostJobs);
#endif
  return std::clamp<std::size_t>(std::thread::hardware_concurrency(), 1, kMostJobs);
}

}  // namespace pagelab
