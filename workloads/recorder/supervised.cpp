#include "workloads/recorder/supervised.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>
#include <array>
#include <csignal>
#include <cstring>
#include <filesystem>
#include <fstream>

#include "base/names.h"

namespace pagelab {
namespace {

/// What pagelab can tell the supervisor. In return it gets one ProgramEnd.
enum class Order : char { stop, release };

constexpr int kGraceMilliseconds = 1000;

[[noreturn]] void fail_to_run() { throw RunError(fmt::format("cannot run the program: {}", std::strerror(errno))); }

bool is_runnable(const std::string& path) {
  std::error_code error;
  return std::filesystem::is_regular_file(path, error) && access(path.c_str(), X_OK) == 0;
}

[[noreturn]] void become_program(const Launch& launch, const sigset_t& usual_mask) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  for (const int descriptor : launch.inherited) fcntl(descriptor, F_SETFD, 0);
  for (const int descriptor : launch.silenced) dup2(open("/dev/null", O_RDWR | O_CLOEXEC), descriptor);
  for (const auto& [name, value] : launch.environment) setenv(name.c_str(), value.c_str(), 1);
  std::vector<std::string> words = launch.words;
  std::vector<char*> argv(words.size() + 1);
  for (std::size_t i = 0; i < words.size(); ++i) argv[i] = words[i].data();
  sigprocmask(SIG_SETMASK, &usual_mask, nullptr);
  execvp(launch.path.c_str(), argv.data());
  _exit(127);
}

/// In /proc/PID/stat, the parent's id is the second word after the name, which ends at the last bracket.
std::vector<int> own_children() {
  std::vector<int> children;
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator("/proc", error)) {
    const int id = std::atoi(entry.path().filename().c_str());
    std::string status;
    if (id > 0) std::getline(std::ifstream(entry.path() / "stat"), status, '\0');
    const std::vector<std::string_view> words = split(std::string_view(status).substr(status.rfind(')') + 1), " ");
    if (words.size() > 2 && words[2] == std::to_string(getpid())) children.push_back(id);
  }
  return children;
}

/// The children of a process that dies become the supervisor's, so this goes on until no generation is left.
void kill_descendants() {
  for (std::vector<int> children = own_children(); !children.empty(); children = own_children()) {
    std::erase_if(children, [](int child) { return kill(child, SIGKILL) != 0; });
    if (children.empty()) return;
    for (const int child : children) waitpid(child, nullptr, 0);
  }
}

Duration as_duration(const timeval& time) {
  return std::chrono::seconds(time.tv_sec) + std::chrono::microseconds(time.tv_usec);
}

/// Collects all the children that have ended. If the program is among them, pagelab is told, and the result is true.
bool report_end(int program, int line) {
  bool has_ended = false;
  int status = 0;
  rusage usage{};
  for (int child = 0; (child = wait4(-1, &status, WNOHANG, &usage)) > 0;) {
    if (child != program) continue;
    const ProgramEnd end{WIFEXITED(status) ? WEXITSTATUS(status) : 0, WIFSIGNALED(status) ? WTERMSIG(status) : 0,
                         as_duration(usage.ru_utime) + as_duration(usage.ru_stime)};
    send(line, &end, sizeof end, MSG_NOSIGNAL);
    has_ended = true;
  }
  return has_ended;
}

/// All signals are blocked here, so the supervisor outlives an interrupt that ends pagelab.
void supervise(const Launch& launch, int line, const sigset_t& usual_mask) {
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  std::signal(SIGCHLD, SIG_DFL);
  sigset_t child_signal;
  sigemptyset(&child_signal);
  sigaddset(&child_signal, SIGCHLD);
  const int endings = signalfd(-1, &child_signal, SFD_CLOEXEC);
  const int program = endings < 0 ? -1 : fork();
  if (program == 0) become_program(launch, usual_mask);
  for (const int descriptor : launch.inherited) close(descriptor);

  bool is_running = true;
  bool is_stopping = false;
  while (program > 0) {
    std::array<pollfd, 2> news{{{line, POLLIN, 0}, {endings, POLLIN, 0}}};
    if (poll(news.data(), news.size(), is_stopping && is_running ? kGraceMilliseconds : -1) == 0)
      kill(program, SIGKILL);
    if (signalfd_siginfo ending{}; news[1].revents != 0 && read(endings, &ending, sizeof ending) > 0) {
      if (report_end(program, line)) is_running = false;
    }
    if (news[0].revents == 0) continue;
    Order order{};
    if (read(line, &order, sizeof order) <= 0) break;
    if (order == Order::release) return;
    is_stopping = true;
    if (is_running) kill(program, SIGTERM);
  }
  kill_descendants();
}

void give_order(const Descriptor& line, Order order) { send(line.number(), &order, sizeof order, MSG_NOSIGNAL); }

}  // namespace

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

std::pair<Descriptor, Descriptor> socket_pair() {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends.data()) != 0) fail_to_run();
  return {Descriptor(ends[0]), Descriptor(ends[1])};
}

std::string find_program(const std::string& name) {
  if (name.find('/') != std::string::npos) return is_runnable(name) ? name : "";
  const char* folders = std::getenv("PATH");
  for (const std::string_view folder : split(folders != nullptr ? folders : "/usr/bin:/bin", ":")) {
    std::string path = fmt::format("{}/{}", folder.empty() ? "." : folder, name);
    if (is_runnable(path)) return path;
  }
  return "";
}

SupervisedProgram::SupervisedProgram(const Launch& launch) {
  auto [own_end, other_end] = socket_pair();
  sigset_t all;
  sigset_t usual;
  sigfillset(&all);
  sigprocmask(SIG_BLOCK, &all, &usual);
  supervisor_ = fork();
  if (supervisor_ == 0) {
    close(own_end.number());
    try {
      supervise(launch, other_end.number(), usual);
    } catch (...) {
      _exit(1);  // it must never return into the code of its parent
    }
    _exit(0);
  }
  sigprocmask(SIG_SETMASK, &usual, nullptr);
  if (supervisor_ < 0) fail_to_run();
  line_ = std::move(own_end);
}

SupervisedProgram::~SupervisedProgram() {
  line_ = Descriptor();
  waitpid(supervisor_, nullptr, 0);
}

std::size_t SupervisedProgram::read(const Descriptor& from, std::span<char> into) {
  while (true) {
    std::array<pollfd, 2> news{{{from.number(), POLLIN, 0}, {end_ ? -1 : line_.number(), POLLIN, 0}}};
    if (poll(news.data(), news.size(), end_ ? 0 : -1) == 0) return 0;
    if (news[1].revents != 0) {
      wait();
      shutdown(from.number(), SHUT_RD);  // so that children cannot go on filling a socket
    } else if (news[0].revents != 0) {
      const ssize_t count = ::read(from.number(), into.data(), into.size());
      if (count < 0) throw RunError(fmt::format("cannot read from Valgrind: {}", std::strerror(errno)));
      return count;
    }
  }
}

void SupervisedProgram::stop() { give_order(line_, Order::stop); }

void SupervisedProgram::release() { give_order(line_, Order::release); }

ProgramEnd SupervisedProgram::wait() {
  if (end_) return *end_;
  ProgramEnd end;
  if (recv(line_.number(), &end, sizeof end, 0) != sizeof end) {
    throw RunError("the program could not be started, or the process that watched over it was killed");
  }
  return end_.emplace(end);
}

}  // namespace pagelab
