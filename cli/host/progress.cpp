#include "cli/host/progress.h"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>
#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstdlib>

#include "base/names.h"

namespace pagelab::cli {
namespace {

constexpr std::chrono::milliseconds kRedraw{100};
constexpr std::size_t kBarWidth = 20;
constexpr std::string_view kEraseLine = "\r\x1b[K";

std::atomic<pid_t> drawing_process{0};  // so that a forked child leaves its parent's line alone

void to_terminal(std::string_view text) {
  [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, text.data(), text.size());
}

bool can_redraw() {
  const char* terminal = std::getenv("TERM");
  return isatty(STDERR_FILENO) == 1 && (terminal == nullptr || std::string_view(terminal) != "dumb");
}

std::string time_left(double seconds) {
  if (seconds < 90) return fmt::format("{:.0f} s", std::ceil(seconds));
  return seconds < 5400 ? fmt::format("{:.0f} min", seconds / 60) : fmt::format("{:.1f} h", seconds / 3600);
}

/// A line that wraps could not be erased.
std::string within_terminal(std::string line) {
  winsize size{};
  const bool is_known = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
  std::size_t length = std::min<std::size_t>(line.size(), (is_known ? size.ws_col : 80) - 1);
  while (length > 0 && (line[length] & 0xc0) == 0x80) --length;
  line.resize(length);
  return line;
}

}  // namespace

Progress::Progress(std::string label, std::chrono::milliseconds moment)
    : label_(std::move(label)), on_terminal_(can_redraw()), next_draw_(start_ + moment) {}

bool Progress::due() const { return on_terminal_ && Clock::now() >= next_draw_; }

void Progress::update(std::optional<double> done, std::string_view detail) {
  if (!due()) return;
  const Clock::time_point now = Clock::now();
  next_draw_ = now + kRedraw;
  std::string line = label_;
  if (done) {
    const double share = std::clamp(*done, 0.0, 1.0);
    const std::string bar(static_cast<std::size_t>(share * kBarWidth), '#');
    line += fmt::format(" [{:.<{}}] {:.0f} %", bar, kBarWidth, std::floor(share * 100));
    const double seconds = std::chrono::duration<double>(now - start_).count();
    if (share > 0) line += fmt::format(", {} left", time_left(seconds * (1 - share) / share));
  }
  if (!detail.empty()) line += fmt::format("  {}", detail);
  drawing_process = getpid();
  to_terminal(fmt::format("\r{}\x1b[K", within_terminal(printable(line))));
}

void Progress::erase_line() {
  if (drawing_process.exchange(0) == getpid()) to_terminal(kEraseLine);
}

}  // namespace pagelab::cli
