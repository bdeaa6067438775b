#pragma once

#include <sys/types.h>

#include <nlohmann/json.hpp>

#include "tests/support/files.h"

namespace pagelab::test {

/// Headless Chromium with one tab, driven through the DevTools protocol on a pair of pipes.
class Browser {
 public:
  static bool is_installed();

  Browser();
  Browser(const Browser&) = delete;
  Browser& operator=(const Browser&) = delete;
  ~Browser();

  /// Loads a file, and forgets earlier complaints.
  void open(const std::string& path);

  /// The value of a JavaScript expression, or of the promise that it gives.
  nlohmann::json evaluate(const std::string& expression);

  /// A command of the protocol, such as `Input.dispatchKeyEvent`. Throws if it fails.
  nlohmann::json call(const std::string& method, const nlohmann::json& parameters = nlohmann::json::object());

  /// What the page has put on the console or thrown, and each request for anything but itself.
  const std::vector<std::string>& complaints() const { return complaints_; }

 private:
  nlohmann::json receive();
  void note(const nlohmann::json& event);

  Scratch profile_;
  pid_t process_ = 0;
  int commands_ = -1;
  int answers_ = -1;
  int calls_ = 0;
  std::string unread_;
  std::string session_;
  std::string url_;
  bool is_loaded_ = false;
  std::vector<std::string> complaints_;
};

}  // namespace pagelab::test
