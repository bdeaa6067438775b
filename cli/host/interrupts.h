// What happens when the user, or the system, stops the program.
#pragma once

#include <string>

namespace pagelab::cli {

/// From now on SIGINT, SIGTERM and SIGHUP remove every TemporaryName's file and exit with 128 + the signal, which is
/// 130 for an interrupt. A signal that the caller of the program ignores stays ignored.
void handle_interrupts();

/// A file that is removed with this object, or on an interrupt. A forked child removes nothing of its parent's.
class TemporaryName {
 public:
  explicit TemporaryName(std::string path);
  TemporaryName(const TemporaryName&) = delete;
  TemporaryName& operator=(const TemporaryName&) = delete;
  ~TemporaryName();

  const std::string& path() const { return path_; }

  /// Safe in a signal handler.
  static void remove_all();

 private:
  void remove() const;

  std::string path_;
  int owner_;
  TemporaryName* older_;
};

}  // namespace pagelab::cli
