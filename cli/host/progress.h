#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <string_view>

namespace pagelab::cli {

/// One line on standard error that shows how far long work has come. It appears only on a terminal, and only once the
/// work has taken a moment; it is erased with the object.
class Progress {
 public:
  explicit Progress(std::string label, std::chrono::milliseconds moment = std::chrono::milliseconds(500));
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { erase_line(); }

  /// Whether update() would draw now. It costs one look at the clock; ask first where `detail` is costly to make.
  bool due() const;

  /// `done` is the share of the work, 0 to 1, where that is known; it gives a bar and the time left.
  void update(std::optional<double> done, std::string_view detail = "");

  /// Erases the line, if one shows, so that something else can be printed. Safe in a signal handler.
  static void erase_line();

 private:
  using Clock = std::chrono::steady_clock;

  std::string label_;
  bool on_terminal_;
  Clock::time_point start_ = Clock::now();
  Clock::time_point next_draw_;
};

}  // namespace pagelab::cli
